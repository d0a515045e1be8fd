//go:build !linux

package work

// PrepareHeap does nothing here; on Linux it asks for huge pages.
func PrepareHeap() {}
