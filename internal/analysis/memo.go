package analysis

import (
	"slices"
	"sync"
)

// A memo keeps the results that were last used. Failures, such as cancelled work, are not kept.
type memo[K comparable, V any] struct {
	mutex   sync.Mutex
	entries []memoEntry[K, V] // oldest first
}

type memoEntry[K comparable, V any] struct {
	key   K
	value V
}

// get returns the value for a key, computing it if it is not among the last so many.
func (m *memo[K, V]) get(key K, keep int, compute func() (V, error)) (V, error) {
	m.mutex.Lock()
	if i := slices.IndexFunc(m.entries, func(e memoEntry[K, V]) bool { return e.key == key }); i >= 0 {
		defer m.mutex.Unlock()
		e := m.entries[i]
		m.entries = append(slices.Delete(m.entries, i, i+1), e)
		return e.value, nil
	}
	m.mutex.Unlock()
	value, err := compute()
	if err == nil {
		m.mutex.Lock()
		defer m.mutex.Unlock()
		m.entries = append(slices.Delete(m.entries, 0, max(0, len(m.entries)+1-keep)), memoEntry[K, V]{key, value})
	}
	return value, err
}
