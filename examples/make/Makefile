# Run make at the top of the checkout first. After make install, the two lines
# below can be one: include mpidl.mk
MPIDL_MK ?= ../../cmd/mpidl.mk
include $(MPIDL_MK)

CFLAGS = -O2 -Wall

heat: main.inst.o halo.inst.o
	$(MPICC) $(LDFLAGS) $^ $(LDLIBS) -o $@

clean:
	rm -rf heat *.inst.c *.inst.o .mpidl

.PHONY: clean
