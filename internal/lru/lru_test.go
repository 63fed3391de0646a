package lru

import "testing"

func TestTheLeastRecentlyUsedGoesFirst(t *testing.T) {
	var e Entries[string, int]
	e.Put("a", 1, 10)
	e.Put("b", 2, 20)
	e.Put("c", 3, 30)
	e.Put("b", 4, 5)
	e.Use("a")
	e.DropWhile(func(int) bool { return e.Bytes() > 15 })
	if e.Len() != 2 || e.Bytes() != 15 || e.Use("a") != 1 || e.Use("b") != 4 || e.Use("c") != 0 {
		t.Errorf("%d entries of %d bytes are left: %v", e.Len(), e.Bytes(), e.byKey)
	}
	if e.DropWhile(func(int) bool { return true }); e.Len() != 0 || e.Bytes() != 0 {
		t.Errorf("%d entries of %d bytes are left", e.Len(), e.Bytes())
	}
}
