# In a checkout, run make at its top first. In a project of your own, the two
# lines below are one: include mpidl.mk
MPIDL_MK ?= $(firstword $(wildcard ../../cmd/mpidl.mk ../../../../../include/mpidl.mk) mpidl.mk)
include $(MPIDL_MK)

CFLAGS = -O2 -Wall

heat: main.inst.o halo.inst.o
	$(MPICC) $(LDFLAGS) $^ $(LDLIBS) -o $@

clean:
	rm -rf heat *.inst.c *.inst.o .mpidl

.PHONY: clean
