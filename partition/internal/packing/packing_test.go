package packing

import (
	"bytes"
	"math/rand/v2"
	"testing"

	"github.com/cgmjob/cgmjob/internal/raw"
)

func roundTrip(t *testing.T, rows []byte, width int) (packed []byte) {
	t.Helper()
	room := bytes.Repeat([]byte{0xaa}, Room(len(rows))+16)
	packed = room[:Pack(room[:Room(len(rows))], rows, width, nil)]
	got := bytes.Repeat([]byte{0xaa}, len(rows))
	if !Unpack(got, packed, width) || !bytes.Equal(got, rows) || len(packed) > len(rows) {
		t.Fatalf("%d bytes of width %d became %d, and came back changed", len(rows), width, len(packed))
	}
	if bytes.Count(room[Room(len(rows)):], []byte{0xaa}) != 16 {
		t.Fatal("Pack wrote beyond its room")
	}
	return packed
}

func TestEverySizeOfLaneComesBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		lanes, count := 1+rng.IntN(7), 1+rng.IntN(1<<rng.IntN(9))
		words := make([]uint32, lanes*count)
		for lane := range lanes {
			base, size := []uint32{0, 1<<32 - 1, 1<<31 - 2, rng.Uint32()}[rng.IntN(4)], rng.IntN(33)
			for row := range count {
				words[row*lanes+lane] = base + uint32(rng.Uint64N(1<<size))
			}
		}
		packed := roundTrip(t, raw.Bytes(words), 4*lanes)
		if len(packed) < 4*len(words) && Unpack(raw.Bytes(words), packed[:rng.IntN(len(packed))], 4*lanes) {
			t.Fatal("a run that was cut short was taken")
		}
	}
	roundTrip(t, []byte("rows of an odd width"), 5)
}

func TestEverySizeOfWordComesBack(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 4000 {
		lanes, count := 1+rng.IntN(4), 1+rng.IntN(1<<rng.IntN(9))
		words := make([]uint64, lanes*count)
		for lane := range lanes {
			base, size := []uint64{0, 1<<64 - 1, 1<<63 - 2, 1<<32 - 2, rng.Uint64()}[rng.IntN(5)], rng.IntN(65)
			for row := range count {
				words[row*lanes+lane] = base + rng.Uint64()>>(64-size)
			}
			// A glance at the first rows cannot see this one.
			words[(count-1)*lanes+lane] ^= uint64(rng.IntN(2)) << rng.IntN(64)
		}
		roundTrip(t, raw.Bytes(words), 8*lanes)
	}
}

func TestPaddingCostsNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, width := range []int{4, 8} {
		rows, padding := make([]byte, 4096*width), bytes.Repeat([]byte{0xff}, width)
		for i := range rows {
			if rows[i] = byte(rng.Uint32()); i%width == 0 {
				rows[i] %= 2
			}
		}
		padding[0] = 0
		room, got := make([]byte, Room(len(rows))), make([]byte, len(rows))
		packed := room[:Pack(room, rows, width, padding)]
		if !Unpack(got, packed, width) || len(packed) > 4096/8+32 {
			t.Fatalf("4096 flags in rows of %d bytes became %d bytes", width, len(packed))
		}
		for i := 0; i < len(rows); i += width {
			if got[i] != rows[i] {
				t.Fatalf("the flag in row %d changed", i/width)
			}
		}
	}
}

func edges() []byte {
	rng := rand.New(rand.NewPCG(1, 2))
	rows := make([][2]int64, 4096)
	for i := range rows {
		rows[i] = [2]int64{1<<40 + int64(i), rng.Int64N(1<<20) - 1}
	}
	rows[7][1] = -1
	return raw.Bytes(rows)
}

func TestSmallNumbersTakeFewBits(t *testing.T) {
	if got, most := len(roundTrip(t, edges(), 16)), 4096*(12+20+1)/8+32; got > most {
		t.Errorf("%d bytes, where %d would do", got, most)
	}
}

func BenchmarkPackAndUnpack(b *testing.B) {
	rows := edges()
	room := make([]byte, Room(len(rows)))
	b.SetBytes(int64(len(rows)))
	for b.Loop() {
		Unpack(rows, room[:Pack(room, rows, 16, nil)], 16)
	}
}
