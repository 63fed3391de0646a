package keyindex

import "github.com/cgmjob/cgmjob/internal/parallel"

// AllocateOn is Allocate, and has all cores touch the table, since the first touch of memory is slow.
func (x *Index) AllocateOn(cores int) {
	const pageSlots = 256 // fewer than fill a page
	x.Allocate()
	if x.Len() > 0 {
		return
	}
	parallel.Ranges(cores, len(x.slots)/pageSlots, func(from, to int) {
		for page := from; page < to; page++ {
			x.slots[page*pageSlots].number = 0
		}
	})
}

// AddOn is Add on several cores, and gives the same numbers. It suits about 2^17 keys at a time.
//
// All cores look the keys up, which takes the cache misses. One then adds those that were missing,
// whose slots are still in the shared cache.
func (x *Index) AddOn(cores int, keys []int64, numbers []uint32) {
	if cores <= 1 || x.slots == nil {
		x.Add(keys, numbers)
		return
	}
	parallel.Ranges(cores, len(keys), func(from, to int) { x.Find(keys[from:to], numbers[from:to]) })
	var missing [group]int64
	var places, added [group]uint32
	for next := 0; next < len(keys); {
		n := 0
		for ; next < len(keys) && n < group; next++ {
			missing[n], places[n] = keys[next], uint32(next)
			n += int((uint64(numbers[next]) + 1) >> 32) // 1 for Missing, without a branch to mispredict
		}
		x.Add(missing[:n], added[:])
		for i, place := range places[:n] {
			numbers[place] = added[i]
		}
	}
}
