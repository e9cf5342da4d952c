package main

import (
	"math"
	"os"
	"path"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

// availableMemory returns the least of the machine's memory and the limits on this process, or 0.
func availableMemory() int64 {
	var machine unix.Sysinfo_t
	if unix.Sysinfo(&machine) != nil {
		return 0
	}
	least := uint64(machine.Totalram) * uint64(machine.Unit) //nolint:unconvert // it has 32 bits on some machines
	for _, resource := range []int{unix.RLIMIT_DATA, unix.RLIMIT_AS} {
		var limit unix.Rlimit
		if unix.Getrlimit(resource, &limit) == nil {
			least = min(least, limit.Cur)
		}
	}
	own, _ := os.ReadFile("/proc/self/cgroup") // without it, the top group is looked at
	_, group, _ := strings.Cut(strings.TrimSpace(string(own)), "0::")
	for _, file := range []string{"memory.max", path.Join(group, "memory.max"), "memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path.Join("/sys/fs/cgroup", file)) // most are not there, or say "max"
		if limit, err := strconv.ParseUint(strings.TrimSpace(string(text)), 10, 64); err == nil {
			least = min(least, limit)
		}
	}
	return int64(min(least, math.MaxInt))
}
