package ccargs

import "strings"

// valueJoinedOrApart lists the flags whose value may follow in the same word.
// A flag comes before any other that is a prefix of it.
var valueJoinedOrApart = strings.Fields(`-I -D -U -L -B -MF -MT -MQ -MJ -l -o -x
	-include-pch -include -imacros -isystem-after -isystem -iquote -idirafter -isysroot -iwithsysroot
	-iprefix -iwithprefixbefore -iwithprefix -imultilib -iframeworkwithsysroot -iframework`)

// valueApart lists the other flags of GCC and Clang whose value may be the next word.
var valueApart = strings.Fields(`-std -specs -target -arch --sysroot --param --config --stdlib --rtlib -resource-dir
	-Xlinker -Xassembler -Xpreprocessor -Xclang -Xcompiler -Xanalyzer -Xarch_host -Xarch_device -Xopenmp-target
	-Xcuda-ptxas -Xcuda-fatbinary -mllvm -meabi -mthread-model -ftrapv-handler -fdebug-compilation-dir
	-fmodules-user-build-path -fxray-instruction-threshold -imultiarch -ivfsoverlay -cxx-isystem -stdlib++-isystem
	-wrapper -working-directory -aux-info -dumpbase -dumpbase-ext -dumpdir --dump -dependency-dot -dependency-file
	-module-dependency-dir -serialize-diagnostics --analyzer-output -arcmt-migrate-report-output -dsym-dir
	-print-file-name -print-prog-name -A -F -G -J -R -T -Tbss -Tdata -Ttext -b -e -u -z
	-framework -weak_framework -rpath -install_name -undefined -filelist -force_load -bundle_loader
	-compatibility_version -current_version -exported_symbols_list`)

// notJoined lists the flags of other compilers and of wrappers that look like -o
// or -l with a value.
var notJoined = []string{"-openmp", "-link-info"}

// shortNames maps the long spellings of flags to the usual ones.
var shortNames = map[string]string{
	"--define-macro": "-D", "--undefine-macro": "-U", "--assert": "-A", "--include": "-include", "--imacros": "-imacros",
	"--include-directory": "-I", "--include-directory-after": "-idirafter", "--include-prefix": "-iprefix",
	"--include-with-prefix": "-iwithprefix", "--include-with-prefix-after": "-iwithprefix",
	"--include-with-prefix-before": "-iwithprefixbefore", "--no-standard-includes": "-nostdinc",
	"--language": "-x", "--std": "-std", "--ansi": "-ansi", "--trigraphs": "-trigraphs", "--openmp": "-fopenmp",
	"--optimize": "-O", "--debug": "-g", "--target": "-target", "--prefix": "-B", "--specs": "-specs",
	"--output": "-o", "--compile": "-c", "--assemble": "-S", "--preprocess": "-E", "--syntax-only": "-fsyntax-only",
	"--dependencies": "-M", "--user-dependencies": "-MM", "--write-dependencies": "-MD", "--write-user-dependencies": "-MMD",
	"--library-directory": "-L", "--for-linker": "-Xlinker", "--for-assembler": "-Xassembler", "--force-link": "-u",
	"--entry": "-e", "--dumpbase": "-dumpbase", "--dumpbase-ext": "-dumpbase-ext", "--dumpdir": "-dumpdir",
	"--print-file-name": "-print-file-name", "--print-prog-name": "-print-prog-name",
	"--serialize-diagnostics": "-serialize-diagnostics",
}

// meaningful lists the flags, less their -f, that change macros, sizes or arithmetic.
var meaningful = strings.Fields(`wrapv strict-overflow short-enums short-wchar pack-struct signed-char unsigned-char
	signed-bitfields unsigned-bitfields fast-math unsafe-math-optimizations reciprocal-math associative-math
	finite-math-only single-precision-constant sso-struct exec-charset wide-exec-charset input-charset
	ms-extensions plan9-extensions openacc pic PIC pie PIE`)

// The flags without a value that may stand in CFLAGS.
var (
	knownPrefixes = strings.Fields(`-O -W -f -g -m -q -Q -diag- -ax -no -static -shared
		-pedantic --pedantic -save-temps --save-temps -print- --gcc-`)
	knownNames = strings.Fields(`-c -s -w -H -pg -pie -ipo -pipe -ansi -stdlib -undef -pthread -pthreads -openmp
		-rdynamic -trigraphs -restrict -coverage --coverage -cc -MD -MMD -MP`)
)
