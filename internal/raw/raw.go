// Package raw views slices of pointer-free rows as bytes, and hands out memory for them.
package raw

import (
	"math/bits"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"unsafe"
)

// Size is the number of bytes in one T.
func Size[T any]() int {
	var row T
	return int(unsafe.Sizeof(row))
}

// Bytes views rows as bytes.
func Bytes[T any](rows []T) []byte {
	size := int(unsafe.Sizeof(rows[0]))
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(rows))), cap(rows)*size)[:len(rows)*size]
}

// Cast views the same memory as another pointer-free type, for which it must be aligned.
func Cast[To, From any](rows []From) []To {
	if cap(rows) == 0 {
		return nil
	}
	from, to := int(unsafe.Sizeof(rows[0])), int(unsafe.Sizeof(*new(To)))
	return unsafe.Slice((*To)(unsafe.Pointer(unsafe.SliceData(rows))), cap(rows)*from/to)[:len(rows)*from/to]
}

// Plain reports whether a type's bytes mean the same in every process.
func Plain(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Bool, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64, reflect.Uint8,
		reflect.Uint16, reflect.Uint32, reflect.Uint64, reflect.Float32, reflect.Float64:
		return true
	case reflect.Array:
		return Plain(t.Elem())
	case reflect.Struct:
		for i := range t.NumField() {
			if !Plain(t.Field(i).Type) {
				return false
			}
		}
		return true
	default:
		return false
	}
}

const leastHuge = 4 << 20

// Make is make for arrays that are read in random order. Large ones ask for huge pages, which
// spare most misses in the address cache.
func Make[T any](length int) []T {
	rows := make([]T, length)
	if length*int(unsafe.Sizeof(rows[0])) >= leastHuge {
		adviseHugePages(Bytes(rows))
	}
	return rows
}

// Uncleared returns 8-byte-aligned memory with any content, for a caller that fills all of it.
// Make would first clear it, on one core.
func Uncleared(length int) []byte {
	var builder strings.Builder // It alone allocates without clearing, and nothing else sees its string.
	builder.Grow(length/8*8 + 8)
	builder.WriteByte(0)
	memory := unsafe.Slice(unsafe.StringData(builder.String()), length)
	if length >= leastHuge {
		adviseHugePages(memory)
	}
	return memory
}

// leastRecycled bytes take longer to touch for the first time than a collection does.
const leastRecycled = 32 << 20

// Drop empties a slice. If it was large, the next arrays get its memory at once, and need no fresh pages.
func Drop[T any](rows *[]T) {
	large := cap(*rows)*Size[T]() >= leastRecycled
	if *rows = nil; large {
		runtime.GC()
	}
}

var pools [bits.UintSize]sync.Pool

// Borrow returns an 8-byte-aligned buffer of the given length, with any content.
func Borrow(length int) []byte {
	class := bits.Len(uint(max(length, 256) - 1))
	if buffer, ok := pools[class].Get().(*byte); ok {
		return unsafe.Slice(buffer, 1<<class)[:length]
	}
	return Bytes(make([]uint64, 1<<class/8))[:length]
}

// Return gives back what Borrow returned, at its full capacity.
func Return(buffer []byte) {
	if cap(buffer) > 0 {
		pools[bits.Len(uint(cap(buffer)))-1].Put(unsafe.SliceData(buffer))
	}
}
