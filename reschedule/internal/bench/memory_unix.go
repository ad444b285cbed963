//go:build unix

package main

import (
	"os"
	"runtime"
	"syscall"
)

func peakMebibytes(ended *os.ProcessState) float64 {
	usage, known := ended.SysUsage().(*syscall.Rusage)
	switch {
	case !known:
		return 0
	case runtime.GOOS == "darwin": // counts bytes, where the others count kibibytes
		return float64(usage.Maxrss) / (1 << 20)
	}
	return float64(usage.Maxrss) / (1 << 10)
}
