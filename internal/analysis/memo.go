package analysis

import (
	"slices"
	"sync"
)

// A memo keeps the results that were last used.
type memo[K comparable, V any] struct {
	mutex   sync.Mutex
	entries []memoEntry[K, V] // oldest first
}

type memoEntry[K comparable, V any] struct {
	key   K
	value V
}

func (m *memo[K, V]) find(key K) (value V, ok bool) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	i := slices.IndexFunc(m.entries, func(e memoEntry[K, V]) bool { return e.key == key })
	if i < 0 {
		return value, false
	}
	e := m.entries[i]
	m.entries = append(slices.Delete(m.entries, i, i+1), e)
	return e.value, true
}

// put adds a value, and forgets all but the last so many.
func (m *memo[K, V]) put(key K, value V, keep int) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	m.entries = append(slices.Delete(m.entries, 0, max(0, len(m.entries)+1-keep)), memoEntry[K, V]{key, value})
}

// get returns the value for a key, computing it if need be. Failures, such as cancelled work, are not kept.
func (m *memo[K, V]) get(key K, keep int, compute func() (V, error)) (V, error) {
	if value, ok := m.find(key); ok {
		return value, nil
	}
	value, err := compute()
	if err == nil {
		m.put(key, value, keep)
	}
	return value, err
}
