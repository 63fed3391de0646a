// Package lru keeps a cache's entries in the order of their use. What to admit and to drop is the cache's own rule.
package lru

import "container/list"

// Entries are values with sizes. The zero value is empty. It is not safe for concurrent use.
type Entries[K comparable, V any] struct {
	byKey map[K]*list.Element
	order list.List // the most recently used first
	bytes int64
}

type entry[K, V any] struct {
	key   K
	value V
	bytes int64
}

// Len is the number of entries.
func (e *Entries[K, V]) Len() int { return e.order.Len() }

// Bytes is the sum of their sizes.
func (e *Entries[K, V]) Bytes() int64 { return e.bytes }

// Use returns a key's value, or the zero value, and makes it the most recently used.
func (e *Entries[K, V]) Use(key K) (value V) {
	if element := e.byKey[key]; element != nil {
		e.order.MoveToFront(element)
		return element.Value.(entry[K, V]).value
	}
	return value
}

// Put adds a value, in the place of any that the key had.
func (e *Entries[K, V]) Put(key K, value V, bytes int64) {
	if e.byKey == nil {
		e.byKey = map[K]*list.Element{}
	} else if old := e.byKey[key]; old != nil {
		e.drop(old)
	}
	e.byKey[key], e.bytes = e.order.PushFront(entry[K, V]{key, value, bytes}), e.bytes+bytes
}

// DropWhile removes the least recently used entry for as long as it is unwanted.
func (e *Entries[K, V]) DropWhile(unwanted func(oldest V) bool) {
	for e.Len() > 0 && unwanted(e.order.Back().Value.(entry[K, V]).value) {
		e.drop(e.order.Back())
	}
}

func (e *Entries[K, V]) drop(element *list.Element) {
	old := e.order.Remove(element).(entry[K, V])
	delete(e.byKey, old.key)
	e.bytes -= old.bytes
}
