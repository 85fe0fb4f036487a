package cpp

import (
	"slices"
	"strings"
)

// An Owner says whose headers a directory holds.
type Owner uint8

// The owners. Other packages install headers beside those of the C library.
const (
	Others Owner = iota
	Library
	Compiler
)

// libraryHeaders are those of ISO C, POSIX, glibc and the BSDs that a program
// names itself.
var libraryHeaders = strings.Fields(`aio aliases alloca argp argz assert byteswap complex crypt ctype dirent dlfcn
	endian envz err errno error execinfo fcntl fenv fmtmsg fnmatch fts ftw getopt glob grp iconv ifaddrs inttypes
	langinfo libgen libintl locale malloc math mcheck memory mntent monetary mqueue netdb nl_types poll pthread pwd
	regex sched search semaphore setjmp signal spawn stdarg stdatomic stdbit stdio stdio_ext stdlib string strings
	syscall syslog termios tgmath threads time uchar ucontext ulimit unistd utime utmp utmpx wait wchar wctype wordexp
	arpa/inet net/if netinet/ether netinet/in
	sys/auxv sys/dir sys/epoll sys/errno sys/eventfd sys/fcntl sys/file sys/inotify sys/ioctl sys/ipc sys/mman
	sys/mount sys/msg sys/param sys/personality sys/poll sys/prctl sys/random sys/resource sys/select sys/sem
	sys/sendfile sys/shm sys/signal sys/signalfd sys/socket sys/stat sys/statfs sys/statvfs sys/syscall sys/sysctl
	sys/sysinfo sys/syslog sys/sysmacros sys/termios sys/time sys/timeb sys/timerfd sys/times sys/types sys/uio sys/un
	sys/unistd sys/utsname sys/vfs sys/wait sys/xattr`)

// ofLibrary reports whether the header that the innermost file asks for by name,
// and that is found in the directory with this index, is the C library's or the
// compiler's.
func (p *preprocessor) ofLibrary(name string, index int) bool {
	byLibrary := p.in != nil && p.in.library
	if index == notSearched {
		return byLibrary
	}
	owner := p.cfg.Dirs[index].Owner
	return owner == Compiler || owner == Library && (byLibrary || slices.Contains(libraryHeaders, strings.TrimSuffix(name, ".h")))
}

// InLibrary reports whether pos is in a header of the C library or the compiler.
func (o *Output) InLibrary(pos Pos) bool { return o.readingAt(pos).library }
