package runtime

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"mpidl/extract/m0"
	"mpidl/extract/mpi"
)

// A Call is an MPI function that the watch records.
type Call struct {
	Name   string // such as "MPI_Send"
	Stub   string // the body's hook for it, which only the loader binds
	Needs  Parts  // of the body
	Starts bool   // it starts the runtime, so its file must carry the body

	row *mpi.Call // a pointer, so that calls can be compared
}

// Calls returns, by name, the calls that the table of MPI marks as watched.
func Calls() map[string]Call { return maps.Clone(watched()) }

var watched = sync.OnceValue(func() map[string]Call {
	calls := map[string]Call{}
	for _, row := range mpi.All() {
		if row.Traits&mpi.Watched == 0 {
			continue
		}
		add := func(name string) {
			call := newCall(name, row)
			call.Starts = row.Class == mpi.Begin || name == "MPI_Session_init"
			if !call.Starts && name != "MPI_Finalize" {
				call.Needs = Watch
			}
			calls[name] = call
		}
		if add(row.Name); hasLargeForm(&row) {
			add(row.Name + "_c")
		}
	}
	return calls
})

func newCall(name string, row mpi.Call) Call {
	return Call{Name: name, Stub: Prefix + "hook_" + name, row: &row}
}

func hasLargeForm(row *mpi.Call) bool {
	return position(row, "scount", "scounts", "rcount") != 0 ||
		slices.Contains([]string{"MPI_Buffer_detach", "MPI_Win_create", "MPI_Win_allocate", "MPI_Win_allocate_shared"}, row.Name)
}

// position returns that of the first parameter with one of the roles, from 1, or 0.
func position(row *mpi.Call, roles ...string) int {
	for _, role := range roles {
		if indexes := row.Params(role); indexes != nil {
			return indexes[0] + 1
		}
	}
	return 0
}

// hooked returns the calls that a body with these parts takes, in a fixed order.
func hooked(parts Parts) []Call {
	calls := []Call{newCall("MPI_Get_version", mpi.Call{})}
	for _, name := range slices.Sorted(maps.Keys(watched())) {
		if call := watched()[name]; call.Needs&^parts == 0 {
			calls = append(calls, call)
		}
	}
	return calls
}

// callTable returns the array `calls` of c/state.h and the numbers of its quick rows, ready for a user's file.
func callTable(calls []Call) string {
	var b strings.Builder
	families := map[string]int{}
	var columns [][]string
	for roles := range strings.FieldsSeq("comm|win|file dest stag source rtag root target group|peers scount stype rcount rtype op " +
		"count requests status request flag made result2 out") {
		columns = append(columns, strings.Split(roles, "|"))
	}
	b.WriteString("static const struct call calls[] = {\n")
	for _, call := range calls {
		row, family := call.row, call.family()
		if families[family] == 0 {
			families[family] = len(families) + 1
		}
		arity, _ := row.Arity()
		fmt.Fprintf(&b, "{%q,%d,%s,%s,%s,%s,%s,%d", call.Name, families[family], call.traits(), call.handling(),
			[...]string{"0", "FROM_ROOT", "TO_ROOT", "FROM_ALL", "FROM_LOWER", "FROM_NEIGHBOURS"}[row.Flow], call.scopeKind(), call.madeKind(), arity)
		for _, roles := range columns {
			b.WriteByte(',')
			b.WriteString(strconv.Itoa(position(row, roles...)))
		}
		b.WriteString("},\n")
	}
	b.WriteString("};\n")
	for i, call := range calls {
		if call.isQuick() {
			fmt.Fprintf(&b, "enum { ROW_OF_%s = %d };\n", call.Name, i)
		}
	}
	return pack(b.String())
}

// hookFunctions returns the hooks of c/forward.c, for all calls but those of c/quick.c.
func hookFunctions(calls []Call) string {
	var b strings.Builder
	for i, call := range calls {
		shape := 6
		if arity, _ := call.row.Arity(); arity > 8 {
			shape = 13
		} else if arity > 6 {
			shape = 8
		}
		if !call.isQuick() {
			fmt.Fprintf(&b, "%sHOOK_%d(%s,%d)\n", Prefix, shape, call.Stub, i)
		}
	}
	return b.String()
}

func hookList(calls []Call) string {
	var b strings.Builder
	for _, call := range calls {
		fmt.Fprintf(&b, "(%shook)%s,\n", Prefix, call.Stub)
	}
	return pack("static const hook hooks[] = {") + b.String() + "};\n"
}

func (c Call) isQuick() bool { return c.is("Send", "Recv", "Allreduce") }

func (c Call) is(names ...string) bool {
	return slices.Contains(names, strings.TrimPrefix(c.Name, "MPI_"))
}

// family is the same for calls that meet in one collective, by the standard or in practice.
func (c Call) family() string {
	if c.row.Class != mpi.Collective {
		return ""
	}
	return strings.Replace(strings.TrimSuffix(c.row.Name, "_with_info"), "_at_all", "_all", 1)
}

// handling returns a member of c/state.h's enum of that name.
func (c Call) handling() string {
	if special, ok := map[string]string{
		"MPI_Get_version": "AS_INQUIRY", "MPI_Session_init": "AS_OPEN_SESSION", "MPI_Finalize": "AS_FINALIZE",
		"MPI_Cancel": "AS_CANCEL", "MPI_Request_free": "AS_FREE_REQUEST", "MPI_Start": "AS_START", "MPI_Startall": "AS_START",
		"MPI_Buffer_detach": "AS_DETACH", "MPI_Comm_free": "AS_FREE_COMM", "MPI_Intercomm_create": "AS_BRIDGE",
		"MPI_Comm_create_group": "AS_MEETING", "MPI_Comm_create_from_group": "AS_MEETING",
		"MPI_Win_lock": "AS_LOCK", "MPI_Win_lock_all": "AS_LOCK", "MPI_Win_unlock": "AS_UNLOCK", "MPI_Win_unlock_all": "AS_UNLOCK",
		// Partitioned messages match only one another, and programs rely on hints being local.
		"MPI_Psend_init": "AS_OTHER", "MPI_Precv_init": "AS_OTHER", "MPI_Comm_set_info": "AS_OTHER",
	}[c.plainName()]; ok {
		return special
	}
	switch row := c.row; {
	case row.Class == mpi.Begin:
		return "AS_INIT"
	case row.Class == mpi.Probe:
		return "AS_PROBE"
	case row.Class == mpi.Request && position(row, "requests") != 0:
		return "AS_COMPLETE"
	case c.scopeKind() == "0":
		return "AS_OTHER"
	case row.Class == mpi.Message && position(row, "request") != 0:
		return "AS_POST"
	case row.Class == mpi.Message:
		return "AS_TRANSFER"
	case row.Class == mpi.Collective:
		return "AS_COLLECTIVE"
	case row.Class == mpi.Access || strings.HasPrefix(c.Name, "MPI_Win_flush"):
		return "AS_ACCESS"
	}
	return "AS_OTHER"
}

func (c Call) plainName() string { return strings.TrimSuffix(c.Name, "_c") }

func (c Call) scopeKind() string {
	switch {
	case position(c.row, "comm") != 0:
		return "SCOPE_COMM"
	case position(c.row, "win") != 0:
		return "SCOPE_WINDOW"
	case position(c.row, "file") != 0:
		return "SCOPE_FILE"
	}
	return "0"
}

func (c Call) madeKind() string {
	switch {
	case position(c.row, "made") == 0 || c.row.Class == mpi.Probe || c.Starts:
		return "0"
	case strings.HasPrefix(c.Name, "MPI_Win_"):
		return "SCOPE_WINDOW"
	case strings.HasPrefix(c.Name, "MPI_File_"):
		return "SCOPE_FILE"
	}
	return "SCOPE_COMM"
}

func (c Call) traits() string {
	row, traits := c.row, "0"
	add := func(trait string, has bool) {
		if has {
			traits += "|" + trait
		}
	}
	add("LARGE", c.Name != c.plainName())
	add("NONBLOCKING", row.Flags&m0.Nonblocking != 0)
	add("PERSISTENT", row.Flags&m0.Persistent != 0)
	add("POLLED", row.Flags&m0.Polled != 0 || c.is("Win_sync"))
	add("SYNCHRONOUS", row.Flags&m0.Synchronous != 0)
	add("BUFFERED", row.Flags&m0.Buffered != 0)
	add("FREES", position(row, "freed") != 0 && c.scopeKind() != "0")
	add("FOREIGN", c.is("Comm_accept", "Comm_connect", "Comm_spawn", "Comm_spawn_multiple"))
	add("REGULAR", row.Flow != mpi.NoFlow && row.Flow != mpi.FromNeighbours && position(row, "scount") != 0 && position(row, "rcount") != 0)
	add("SYNCHRONISES", c.is("Barrier", "Ibarrier", "Comm_split"))
	return strings.TrimPrefix(traits, "0|")
}
