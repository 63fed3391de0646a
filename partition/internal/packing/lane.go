package packing

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// Values have signs, so that -1 for "none" lies next to 0.
type value interface{ int32 | int64 }

// lane is the values at one offset in some rows.
type lane[V value] struct {
	first        unsafe.Pointer
	width, count int
	mask         V // of the bits that are no padding
}

func laneAt[V value](rows []byte, offset, width int, padding []byte) lane[V] {
	l := lane[V]{unsafe.Pointer(&rows[offset]), width, len(rows) / width, -1}
	if padding != nil {
		l.mask = ^*at[V](unsafe.Pointer(&padding[offset]), 0)
	}
	return l
}

// glance is the frame of the first few values.
func (l lane[V]) glance() frame {
	l.count = min(l.count, glanceRows)
	return l.measure()
}

func (l lane[V]) frame() frame {
	if f := l.glance(); !f.isPacked() || l.count <= glanceRows {
		return f
	}
	return l.measure()
}

func (l lane[V]) measure() frame {
	least, most := bounds(l.first, l.width, l.count, l.mask)
	f := frame{int64(least), bits.Len64(uint64(int64(most) - int64(least))), int(unsafe.Sizeof(least))}
	if !f.isPacked() {
		f.bits = 8 * f.size
	}
	return f
}

func (l lane[V]) store(to unsafe.Pointer, f frame) {
	if !f.isPacked() {
		copyLane[V](to, f.size, l.first, l.width, l.count)
	} else if f.bits > 0 {
		packLane(to, l.first, l.width, l.count, l.mask, V(f.least), uint(f.bits))
	}
}

func (l lane[V]) load(from unsafe.Pointer, f frame) {
	switch {
	case f.bits == 0:
		fillLane(l.first, l.width, l.count, V(f.least))
	case f.isPacked():
		unpackLane(l.first, from, l.width, l.count, V(f.least), uint(f.bits))
	default:
		copyLane[V](l.first, l.width, from, f.size, l.count)
	}
}

// The loops below stay out of line, so that each has the registers to itself.

func at[V value](p unsafe.Pointer, offset int) *V { return (*V)(unsafe.Add(p, offset)) }

func word(p unsafe.Pointer, offset uint) []byte { return (*[8]byte)(unsafe.Add(p, offset))[:] }

//go:noinline
func bounds[V value](lane unsafe.Pointer, width, count int, mask V) (least, most V) {
	end := (count - 1) * width
	least = *at[V](lane, end) & mask
	most = least
	for i := 0; i < end; i += 2 * width {
		a, b := *at[V](lane, i)&mask, *at[V](lane, i+width)&mask
		least, most = min(least, min(a, b)), max(most, max(a, b))
	}
	return least, most
}

//go:noinline
func fillLane[V value](lane unsafe.Pointer, width, count int, v V) {
	end := (count - 1) * width
	for i := 0; i < end; i += 2 * width {
		*at[V](lane, i), *at[V](lane, i+width) = v, v
	}
	*at[V](lane, end) = v
}

//go:noinline
func copyLane[V value](to unsafe.Pointer, toWidth int, from unsafe.Pointer, fromWidth, count int) {
	for i, j, end := 0, 0, count*toWidth; i < end; i, j = i+toWidth, j+fromWidth {
		*at[V](to, i) = *at[V](from, j)
	}
}

//go:noinline
func packLane[V value](to, lane unsafe.Pointer, width, count int, mask, least V, size uint) {
	var pending uint64
	var filled, used uint
	scale, end := uint64(1)<<size, (count-1)*width
	for i := 0; i < end; i += 2 * width {
		pending |= (uint64(uint32(*at[V](lane, i)&mask-least)) + uint64(uint32(*at[V](lane, i+width)&mask-least))*scale) << (filled & 63)
		binary.LittleEndian.PutUint64(word(to, used), pending)
		filled += 2 * size
		used += filled >> 3
		pending >>= filled & 56
		filled &= 7
	}
	if count%2 == 1 {
		pending |= uint64(uint32(*at[V](lane, end)&mask-least)) << filled
	}
	binary.LittleEndian.PutUint64(word(to, used), pending)
}

//go:noinline
func unpackLane[V value](lane, from unsafe.Pointer, width, count int, least V, size uint) {
	var bit uint
	mask, end := uint64(1)<<size-1, (count-1)*width
	for i := 0; i < end; i += 2 * width {
		pair := binary.LittleEndian.Uint64(word(from, bit>>3)) >> (bit & 7)
		*at[V](lane, i), *at[V](lane, i+width) = V(pair&mask)+least, V(pair>>(size&63)&mask)+least
		bit += 2 * size
	}
	if count%2 == 1 {
		*at[V](lane, end) = V(binary.LittleEndian.Uint64(word(from, bit>>3))>>(bit&7)&mask) + least
	}
}
