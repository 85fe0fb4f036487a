GO ?= go
PREFIX ?= /usr/local
FUZZTIME ?= 10m
SEED ?= 1
SEEDS ?= 10000
RUNS ?= 100

GOLANGCI_VERSION := 2.15.0
PLATFORMS := linux-amd64 linux-arm64 darwin-arm64
TAGS := urfave_cli_no_docs
BUILD := CGO_ENABLED=0 $(GO) build -trimpath -tags $(TAGS)

COMMANDS := bin/mpidl-instrument bin/mpidl-cc bin/mpidl-run
# Links to mpidl-cc, which takes its compiler from their names.
WRAPPERS := $(addprefix bin/mpidl-,mpicc mpicxx mpif90 mpifort)
MANUAL := bin/share/man/man1/mpidl-instrument.1
SOURCES := go.mod go.sum $(shell find cmd frontend extract analyze rewrite runtime -type f ! -path '*/testdata/*')

.PHONY: all test lint api deps bench fuzz fuzz-mpi oracle install uninstall dist clean
.DELETE_ON_ERROR:

all: $(COMMANDS) $(WRAPPERS) $(MANUAL)

$(COMMANDS): bin/%: $(SOURCES)
	$(BUILD) -o $@ ./cmd/$*
	@touch $@

$(WRAPPERS): | bin/mpidl-cc
	ln -sf mpidl-cc $@

# The manual pages and the shells' completions.
$(MANUAL): $(SOURCES)
	$(GO) run -tags tools ./cmd/tools/manual bin/share

deps:
	@.ci/install-packages

# One package at a time, since several start MPI jobs. The cache would miss a
# change of MPI or compiler. With CI set, a test fails where it would skip.
test: deps
	CI=true $(GO) test -p 1 -count 1 -timeout 30m ./...

GOLANGCI = $(if $(findstring version $(GOLANGCI_VERSION) ,$(shell golangci-lint version 2>/dev/null)),golangci-lint,.tools/golangci-lint-$(GOLANGCI_VERSION))

lint: deps
	@unformatted=$$("$$($(GO) env GOROOT)/bin/gofmt" -l cmd frontend extract analyze rewrite runtime) && test -z "$$unformatted" || \
		{ echo "gofmt would change:" $$unformatted; exit 1; }
	$(GO) vet -tags tools ./...
	@command -v $(GOLANGCI) >/dev/null || $(MAKE) $(GOLANGCI)
	$(GOLANGCI) run ./...
	$(GO) test -count 1 -run '^TestCompilesWithoutWarnings$$' ./runtime
	for cc in mpicc.mpich mpicc.openmpi; do for file in examples/*.c; do \
		$$cc -Wall -Wextra -Werror -O2 -c -o /dev/null $$file || exit; done; done

api:
	GO="$(GO)" .ci/check-api

.tools/golangci-lint-%:
	@echo "Installing golangci-lint $* in .tools, to lint the Go code."
	GOBIN="$(CURDIR)/.tools" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v$*
	mv .tools/golangci-lint $@

bench:
	@.ci/install-packages --bench
	$(GO) run -tags tools ./cmd/tools/bench $(BENCHFLAGS)

# Go would spend a minute on shrinking each input that finds new ground.
fuzz:
	$(GO) test -run '^$$' -fuzz '^FuzzPipeline$$' -fuzztime $(FUZZTIME) -fuzzminimizetime 5x ./cmd/internal/pipeline

# The verdicts on generated programs, against what these do when gcc builds them,
# and against the analysis without its shortcuts.
oracle:
	$(GO) test -count 1 -timeout 0 -v -run 'CompiledPrograms|RarerCalls|Shortcuts|ModularProofs' ./analyze -first $(SEED) -seeds $(SEEDS)

# Generated programs, instrumented, on both MPIs.
fuzz-mpi: deps
	$(GO) test -count 1 -timeout 0 -v -run OnRealMPI ./analyze/internal/oracle -first $(SEED) -runs $(RUNS)

SHARED := man/man1/mpidl-instrument.1 man/man1/mpidl-cc.1 man/man1/mpidl-run.1 bash-completion/completions/mpidl-instrument \
	zsh/site-functions/_mpidl-instrument fish/vendor_completions.d/mpidl-instrument.fish

# $(call install-data,ROOT) installs all but the commands. GNU make looks for
# included makefiles in /usr/local/include and /usr/include.
define install-data
for link in $(WRAPPERS); do ln -sf mpidl-cc "$1/$$link" || exit; done
install -d "$1/include" && install -m 644 cmd/mpidl.mk "$1/include"
@for file in $(SHARED); do \
	install -d "$1/share/$${file%/*}" && install -m 644 bin/share/$$file "$1/share/$$file" || exit; done
endef

install: all
	install -d "$(DESTDIR)$(PREFIX)/bin" && install -m 755 $(COMMANDS) "$(DESTDIR)$(PREFIX)/bin"
	$(call install-data,$(DESTDIR)$(PREFIX))

uninstall:
	for file in $(COMMANDS) $(WRAPPERS) include/mpidl.mk $(SHARED:%=share/%); do rm -f "$(DESTDIR)$(PREFIX)/$$file"; done

# The files elsewhere in the checkout that the manual links to.
LINKED = $$(grep -oh ']([.][.]/[^)\#]*' docs/*.md | cut -c6- | grep -v '^README\|^examples' | sort -u)

dist: $(PLATFORMS:%=dist/mpidl-instrument-%.tar.gz)

dist/mpidl-instrument-%.tar.gz: TARGET = GOOS=$(word 1,$(subst -, ,$*)) GOARCH=$(word 2,$(subst -, ,$*))
dist/mpidl-instrument-%.tar.gz: DOC = $(@:.tar.gz=)/share/doc/mpidl-instrument
dist/mpidl-instrument-%.tar.gz: $(MANUAL) $(SOURCES) $(wildcard README.md docs/* examples/*.c)
	rm -rf $(@:.tar.gz=)
	$(TARGET) $(BUILD) -ldflags '-s -w' -o $(@:.tar.gz=)/bin/ $(COMMANDS:bin/%=./cmd/%)
	$(call install-data,$(@:.tar.gz=))
	install -d $(DOC)
	tar -cf - $(wildcard README.md) docs examples $(LINKED) | tar -xf - -C $(DOC)
	$(TARGET) CGO_ENABLED=0 GO="$(GO)" .ci/gather-notices -tags $(TAGS) $(COMMANDS:bin/%=./cmd/%) >$(DOC)/THIRD-PARTY-NOTICES.txt
	tar -C dist -czf $@ mpidl-instrument-$*
	rm -r $(@:.tar.gz=)

clean:
	rm -rf bin dist
