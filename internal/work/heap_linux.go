package work

import (
	"runtime"
	"runtime/debug"
	"sync"

	"golang.org/x/sys/unix"
)

// PrepareHeap asks for huge pages under the first part of the heap. On a virtual machine, faulting memory in
// 4 kB at a time is a third of a short command's run. It takes 10 ms, so it pays only before large work.
func PrepareHeap() { prepareHeap() }

var prepareHeap = sync.OnceFunc(func() {
	const size = 96 << 20
	defer debug.SetGCPercent(debug.SetGCPercent(-1))         // one collection is enough
	_ = unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) // a kernel without them just refuses
	runtime.GC()                                             // frees the range for the allocations that follow
})
