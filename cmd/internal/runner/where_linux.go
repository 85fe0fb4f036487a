package runner

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"syscall"

	"mpidl/cmd/internal/console"
)

// As in runtime/c/watcher.c. The thread has the signal blocked, so the program never sees it.
const (
	watcherName = "mpidl-watch\n"
	wakeSignal  = syscall.Signal(62)
)

// askWhere wakes the watcher of each rank that is one of some processes, or descends from one.
func askWhere(words []string, con *console.Console) error {
	roots := map[int]bool{}
	for _, word := range words {
		pid, err := strconv.Atoi(word)
		if err != nil || pid <= 0 {
			return fmt.Errorf("--where takes the ids of processes, such as that of mpiexec, and not %q", word)
		}
		roots[pid] = true
	}
	names, _ := filepath.Glob("/proc/[0-9]*/task/*/comm")
	asked := 0
	for _, path := range names {
		var pid, thread int
		if _, err := fmt.Sscanf(path, "/proc/%d/task/%d/comm", &pid, &thread); err != nil {
			continue
		}
		if name, _ := os.ReadFile(path); string(name) == watcherName && descends(pid, roots) && syscall.Tgkill(pid, thread, wakeSignal) == nil {
			asked++
		}
	}
	if asked == 0 {
		return errors.New("no rank of yours is under the watch there; run this on a node of the job")
	}
	con.Note("asked %d of its ranks; the answer goes to the job's standard error", asked)
	return nil
}

func descends(pid int, roots map[int]bool) bool {
	for pid > 0 && !roots[pid] {
		stat, _ := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		var state string // of "pid (name) state parent"
		if _, err := fmt.Sscan(string(stat[bytes.LastIndexByte(stat, ')')+1:]), &state, &pid); err != nil {
			return false
		}
	}
	return pid > 0
}
