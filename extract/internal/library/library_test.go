package library

import (
	"strings"
	"testing"
)

func TestBuiltInRows(t *testing.T) {
	for _, c := range []struct {
		header, functions string
		want              Kind // empty if none is to be known
	}{
		{"own.h", "cblas_dgemm cblas_idamax cblas_zdotc_sub cblas_dtrsm ddot_ zherk_ dgesv_", Pure},
		{"own.h", "dgesvd_ zheevd_ dormqr_", Local},
		{"own.h", "pdgemm_ psgesv_ dgebs2d_ dtrrv2d_ dgamx2d_ descinit_ dgemm cblas_own LAPACKE_dgesv deflate H5Fcreate fftw_execute", ""},
		{"/usr/include/fftw3-mpi.h", "fftw_mpi_plan_dft_3d fftwf_mpi_execute_r2r fftwl_mpi_gather_wisdom", Collective},
		{"/usr/include/fftw3-mpi.h", "fftw_mpi_local_size_3d fftw_mpi_init", Local},
		{"/usr/include/fftw3-mpi.h", "fftw_mpi_new_thing", Unknown},
		{"hdf5/H5Dpublic.h", "H5Dcreate2 H5Dset_extent H5Awrite H5Gcreate_anon H5Lcreate_soft H5Oset_comment", Collective},
		{"hdf5/H5Dpublic.h", "H5Dopen2 H5Dget_space H5Aread H5Sselect_hyperslab H5Pset_chunk H5Tcopy H5Lexists", Local},
		{"hdf5/H5Dpublic.h", "H5Dwrite_async H5Dwrite_multi H5Tcommit2 H5Pset_all_coll_metadata_ops H5Fdelete", Unknown},
		{"myzlib.h", "deflate", ""},
	} {
		for function := range strings.FieldsSeq(c.functions) {
			var got Kind
			if row := (Table{}).Find(function, []string{c.header}); row != nil {
				got = row.Kind
			}
			if got != c.want {
				t.Errorf("%s of %s is %q, want %q", function, c.header, got, c.want)
			}
		}
	}
}

func TestOwnRowsComeFirst(t *testing.T) {
	var table Table
	if err := table.Add("f", "library Threaded BLAS\r\nlocal ddot_ # its sums vary\r\n"); err != nil {
		t.Fatal(err)
	}
	if row := table.Find("ddot_", nil); row.Kind != Local || row.Name != "Threaded BLAS" {
		t.Errorf("got %s of %s", row.Kind, row.Name)
	}
}

func TestMistakes(t *testing.T) {
	for line, want := range map[string]string{
		"library":                    "library NAME",
		"serial f":                   `"serial" is none of`,
		"local":                      "names no function",
		"local f(":                   "missing closing )",
		"local writes=1,0 f":         "not the number of an argument",
		"local returns=int f":        "the options are",
		"local switches=1 f":         "go together",
		"collective on=1 from=2 f":   "give one",
		"collective if=1 closes=2 f": "only one of",
	} {
		var table Table
		err := table.Add("f", "library L\nlocal g\n"+line)
		if err == nil || !strings.HasPrefix(err.Error(), "f:3: ") || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v, want %q", line, err, want)
		}
		if table.Find("g", nil) != nil {
			t.Errorf("%q leaves a part of its file in the table", line)
		}
	}
}
