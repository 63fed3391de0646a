// Package packing narrows runs of fixed-width rows, knowing nothing of their fields.
//
// A row is taken as lanes of four or eight bytes. Each lane is stored as its least value in the run,
// and every row's distance from that in as few bits as the greatest needs: frame of reference, with
// bit-packing. So the upper half of a small int64 costs nothing, a flag one bit, and sorted or
// neighbouring ids little. Both directions take about a nanosecond for each lane.
package packing

import (
	"encoding/binary"
	"unsafe"
)

const (
	// The sizes of a lane.
	half, whole = 4, 8
	// wholeFlag marks the number of bits in the head of a whole lane.
	wholeFlag = 0x80
	// slack ends a packed run, so that any value can be reached by a whole word.
	slack = 8
	// Two values and a shift of up to 7 must fit a word. Wider ones are stored as they are.
	mostPackedBits = 28
	// glanceRows are enough to tell that most wide lanes are.
	glanceRows = 8
)

// frame is how a lane is stored. Its head has the lower half of least, the number of bits, and
// for a whole lane the upper half.
type frame struct {
	least      int64
	bits, size int
}

func (f frame) headBytes() int      { return f.size + 1 }
func (f frame) bytes(count int) int { return f.headBytes() + (count*f.bits+7)/8 }
func (f frame) isPacked() bool      { return f.bits <= mostPackedBits }

func (f frame) put(head []byte) {
	binary.LittleEndian.PutUint32(head, uint32(f.least))
	if head[half] = byte(f.bits); f.size == whole {
		head[half] |= wholeFlag
		binary.LittleEndian.PutUint32(head[half+1:], uint32(f.least>>32))
	}
}

// frameIn reads a head, which slack follows.
func frameIn(head []byte) frame {
	f := frame{int64(binary.LittleEndian.Uint32(head)), int(head[half] &^ wholeFlag), half}
	if head[half]&wholeFlag != 0 {
		f.least, f.size = f.least|int64(binary.LittleEndian.Uint32(head[half+1:]))<<32, whole
	}
	return f
}

// Room is how much Pack may write for rows of so many bytes.
func Room(length int) int { return length + slack }

// Pack writes rows to a buffer of Room bytes, and returns how many it used. If that is len(rows),
// they were copied as they are. Padding, unless it is nil, is a row with every bit set that means
// nothing. Such bits may come back changed.
func Pack(into, rows []byte, width int, padding []byte) int {
	if width%half != 0 || len(rows) == 0 {
		return copy(into, rows)
	}
	into = into[:Room(len(rows))]
	count, used := len(rows)/width, 0
	for offset := 0; offset < width; {
		halves := laneAt[int32](rows, offset, width, padding)
		var f frame
		if width%whole == 0 && offset%whole == 0 {
			f = laneAt[int64](rows, offset, width, padding).frame()
		}
		// Two wide halves are copied together, but a narrow one is worth packing alone.
		if f.size == 0 || !f.isPacked() && (halves.glance().isPacked() || laneAt[int32](rows, offset+half, width, padding).glance().isPacked()) {
			f = halves.frame()
		}
		end := used + f.bytes(count)
		if end+slack >= len(rows) {
			return copy(into, rows)
		}
		f.put(into[used:])
		if to := unsafe.Pointer(&into[used+f.headBytes()]); f.size == whole {
			laneAt[int64](rows, offset, width, padding).store(to, f)
		} else {
			halves.store(to, f)
		}
		offset, used = offset+f.size, end
	}
	clear(into[used : used+slack])
	return used + slack
}

// Unpack fills rows from what Pack wrote. It reports whether that was of their size.
func Unpack(rows, packed []byte, width int) bool {
	if len(packed) == len(rows) {
		copy(rows, packed)
		return true
	}
	if width%half != 0 || len(rows) == 0 || len(rows)%width != 0 {
		return false
	}
	for offset := 0; offset < width; {
		if len(packed) <= half+slack {
			return false
		}
		f := frameIn(packed)
		end := f.bytes(len(rows) / width)
		if end+slack > len(packed) || offset+f.size > width || !f.isPacked() && f.bits != 8*f.size {
			return false
		}
		if from := unsafe.Pointer(&packed[f.headBytes()]); f.size == whole {
			laneAt[int64](rows, offset, width, nil).load(from, f)
		} else {
			laneAt[int32](rows, offset, width, nil).load(from, f)
		}
		offset, packed = offset+f.size, packed[end:]
	}
	return len(packed) == slack
}
