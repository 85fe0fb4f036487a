package mpi

import "mpidl/extract/m0"

const (
	send     = "sbuf scount stype dest stag comm"
	receive  = "rbuf rcount rtype source rtag comm"
	exchange = "sbuf scount stype dest stag " + receive
	replace  = "sbuf+rbuf scount+rcount stype+rtype dest stag source rtag comm"
)

var messages = []section{
	{Message, NoFlow, []row{
		{"Send Rsend", Waits, as(m0.Send), send},
		{"Ssend", Waits, as(m0.Send).with(m0.Synchronous), send},
		{"Bsend", 0, as(m0.Send).with(m0.Buffered), send},
		{"Isend Irsend", 0, as(m0.Send).with(nonblocking), send + " request"},
		{"Issend", 0, as(m0.Send).with(nonblocking | m0.Synchronous), send + " request"},
		{"Ibsend", 0, as(m0.Send).with(nonblocking | m0.Buffered), send + " request"},
		{"Send_init Rsend_init", 0, as(m0.Send).with(persistent), send + " request"},
		{"Ssend_init", 0, as(m0.Send).with(persistent | m0.Synchronous), send + " request"},
		{"Bsend_init", 0, as(m0.Send).with(persistent | m0.Buffered), send + " request"},
		{"Recv", Waits, as(m0.Recv), receive + " status"},
		{"Irecv", 0, as(m0.Recv).with(nonblocking), receive + " request"},
		{"Recv_init", 0, as(m0.Recv).with(persistent), receive + " request"},
		{"Sendrecv", Waits, as(m0.Sendrecv), exchange + " status"},
		{"Sendrecv_replace", Waits, as(m0.Sendrecv), replace + " status"},
		{"Isendrecv", 0, as(m0.Sendrecv).with(nonblocking), exchange + " request"},
		{"Isendrecv_replace", 0, as(m0.Sendrecv).with(nonblocking), replace + " request"},
		// The message is matched already, so its sender has nothing left to decide.
		{"Mrecv", 0, as(m0.Recv).in(m0.Matched), "rbuf rcount rtype message+freed status"},
		{"Imrecv", 0, as(m0.Recv).in(m0.Matched).with(nonblocking), "rbuf rcount rtype message+freed request"},
		// The count is that of one partition.
		{"Psend_init", 0, opaque.with(persistent), "sbuf _ _ stype dest stag comm _ request"},
		{"Precv_init", 0, opaque.with(persistent), "rbuf _ _ rtype source rtag comm _ request"},
	}},
	{Probe, NoFlow, []row{
		{"Probe", Waits, as(m0.Probe), "source rtag comm status"},
		{"Iprobe", 0, as(m0.Probe).with(polled), "source rtag comm flag status"},
		{"Mprobe", Waits, as(m0.Probe).in(m0.Matched), "source rtag comm made status"},
		{"Improbe", 0, as(m0.Probe).in(m0.Matched).with(polled), "source rtag comm flag made status"},
	}},
	{Request, NoFlow, []row{
		{"Start", 0, as(m0.Start), "requests"},
		{"Startall", 0, as(m0.Start), "count requests"},
		{"Wait", Waits, as(m0.WaitAll), "requests status"},
		{"Waitall", Waits, as(m0.WaitAll), "count requests status"},
		{"Waitany", Waits, as(m0.WaitAny), "count requests result2 status"},
		{"Waitsome", Waits, as(m0.WaitSome), "count requests result2 out status"},
		{"Test", 0, as(m0.WaitAll).with(polled), "requests flag status"},
		{"Testall", 0, as(m0.WaitAll).with(polled), "count requests flag status"},
		{"Testany", 0, as(m0.WaitAny).with(polled), "count requests result2 flag status"},
		{"Testsome", 0, as(m0.WaitSome).with(polled), "count requests result2 out status"},
		{"Request_free", 0, as(m0.FreeRequest), "requests"},
		{"Buffer_detach", Waits, as(m0.DetachBuffer), "rbuf _"},
		{"Cancel", 0, as(m0.Cancel), "requests"},
		{"Request_get_status", 0, opaque.with(polled), "_ flag status"},
		{"Parrived", 0, opaque.with(polled), "_ _ flag"},
		{"Pready Pready_list Pready_range Grequest_complete", 0, opaque, unlisted},
		{"Grequest_start", 0, opaque.with(nonblocking), "callback callback callback callback request"},
		{"MPIX_Grequest_start MPIX_Grequest_class_allocate MPIX_Grequest_class_create", 0, opaque, unlisted},
	}},
}
