# Rules for GNU make that put mpidl-instrument before the compiler:
#
#   include mpidl.mk
#   prog: main.inst.o halo.inst.o
#   	$(MPICC) $(LDFLAGS) $^ $(LDLIBS) -o $@
#
# MPIDL_FLAGS       flags for mpidl-instrument, such as --np 4
# MPIDL_INSTRUMENT  the command; by default the one installed with this file
# MPIDL_DIR         a folder for the .inst.c and .inst.o files; set it before
#                   the include, and ask for $(MPIDL_DIR)/main.inst.o
# MPICC             the compiler; by default CC if that is set, else mpicc

ifndef mpidl_included
mpidl_included := yes

# Nothing here may become the goal of a plain make.
mpidl_goal := $(.DEFAULT_GOAL)

mpidl_beside := $(wildcard $(dir $(lastword $(MAKEFILE_LIST)))../bin/mpidl-instrument)
MPIDL_INSTRUMENT ?= $(or $(mpidl_beside),mpidl-instrument)
MPICC ?= $(if $(filter default undefined,$(origin CC)),mpicc,$(CC))

mpidl_quote = '$(subst ','\'',$1)'
mpidl_out := $(if $(MPIDL_DIR),$(MPIDL_DIR:/=)/)
# All dependency files share a folder, so that one wildcard finds them.
mpidl_deps := $(mpidl_out).mpidl
mpidl_depfile = $(mpidl_deps)/$(subst /,+,$(subst ../,^/,$@)).d
# Left to itself, the command also works where no mpicc is installed.
mpidl_mpicc = $(if $(filter-out mpicc,$(MPICC)),--mpicc $(call mpidl_quote,$(MPICC)))

$(mpidl_out)%.inst.c: %.c
	@mkdir -p $(call mpidl_quote,$(@D)) $(call mpidl_quote,$(mpidl_deps))
	$(strip $(MPIDL_INSTRUMENT) $(mpidl_mpicc)) --partial --quiet --unknown=note --effort=quick $(MPIDL_FLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -MF $(call mpidl_quote,$(mpidl_depfile)) -o $(call mpidl_quote,$@) $(call mpidl_quote,$<)

# An output that is not beside its source must be told where the source's
# quoted includes are.
mpidl_iquote = $(if $(filter-out $(dir $<),$(dir $(word 2,$^))),-iquote $(call mpidl_quote,$(patsubst %/,%,$(dir $(word 2,$^)))))

$(mpidl_out)%.inst.o: $(mpidl_out)%.inst.c %.c
	$(MPICC) $(mpidl_iquote) $(CPPFLAGS) $(CFLAGS) -c -o $(call mpidl_quote,$@) $(call mpidl_quote,$<)

# Outputs are never half written, and make must not delete them as mere steps
# on the way to an object.
.PRECIOUS: $(mpidl_out)%.inst.c

-include $(wildcard $(mpidl_deps)/*.d)

.DEFAULT_GOAL := $(mpidl_goal)
endif
