package matching

import (
	"testing"

	"github.com/cgmjob/cgmjob/internal/int128"
	"github.com/cgmjob/cgmjob/internal/prices"
)

func TestWrongPricesAreRefused(t *testing.T) {
	one, two, zero := int128.Of(1), int128.Of(2), int128.Int{}
	// A triangle on 0, 1 and 2, with the tail 2-3.
	g := component{vertices: 4, edges: [][2]int32{{0, 1}, {1, 2}, {2, 0}, {2, 3}}, worth: []int128.Int{one, one, one, one}}
	inOrder := []int32{0, 1, 2, 3}
	for name, c := range map[string]struct {
		list  prices.List
		valid bool
	}{
		"a set and the tail":    {prices.List{Vertices: []int128.Int{zero, zero, zero, two}, Position: inOrder, Sets: []prices.Set{{Last: 2, Price: two}}}, true},
		"the tail is uncovered": {prices.List{Vertices: []int128.Int{zero, zero, zero, one}, Position: inOrder, Sets: []prices.Set{{Last: 2, Price: two}}}, false},
		"the set starts late":   {prices.List{Vertices: []int128.Int{zero, zero, zero, two}, Position: inOrder, Sets: []prices.Set{{First: 1, Last: 2, Price: two}}}, false},
		"a negative price":      {prices.List{Vertices: []int128.Int{one, one, int128.Of(3), int128.Of(-1)}, Position: inOrder}, false},
		"a shared position":     {prices.List{Vertices: make([]int128.Int, 4), Position: make([]int32, 4), Sets: []prices.Set{{Price: two}}}, false},
	} {
		if total, valid := g.bound(c.list); valid != c.valid || valid && total.Int64() != 4 {
			t.Errorf("%s: the total is %v, and valid is %v", name, total, valid)
		}
	}
}
