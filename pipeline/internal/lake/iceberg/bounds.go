package iceberg

import (
	"encoding/binary"
	"encoding/hex"
	"math"
	"math/big"
	"strconv"
	"time"

	"github.com/cgmjob/cgmjob/internal/schema"
	"github.com/cgmjob/cgmjob/pipeline/internal/lake/snapshot"
)

// bounds returns what an entry says about a field. Iceberg rounds up a maximum that it cuts short.
func (l leaf) bounds(id int32, e listed) schema.Bounds {
	b := schema.Bounds{Column: l.name}
	if nulls, found := lookUp(e.File.Nulls, id); found {
		// A struct's nulls were not always counted among its fields'.
		b.NoNulls, b.AllNull = nulls == 0 && !l.nested, nulls == e.File.Rows && nulls > 0
	}
	nans, found := lookUp(e.File.NaNs, id)
	b.NoNaN = found && nans == 0
	if value, found := lookUp(e.File.Lower, id); found {
		b.Min, b.HasMin = l.spell(value)
	}
	if value, found := lookUp(e.File.Upper, id); found {
		b.Max, b.HasMax = l.spell(value)
	}
	if floating := l.kind == schema.Float32 || l.kind == schema.Float64; l.kind == schema.UUID || floating && (b.Min == "NaN" || b.Max == "NaN") {
		b.HasMin, b.HasMax = false, false // Writers disagree on the order of these.
	}
	if first, last, found := e.partition.period(id); found && !b.HasMin && !b.HasMax && !l.nanos {
		b.Min, b.Max, b.HasMin, b.HasMax = l.spellTime(first), l.spellTime(last), true, true
	}
	return b
}

// spell reads a value in Iceberg's binary form. Its length shows whether it dates from a narrower type.
func (l leaf) spell(value []byte) (string, bool) {
	var word int64
	switch len(value) {
	case 4:
		word = int64(int32(binary.LittleEndian.Uint32(value)))
	case 8:
		word = int64(binary.LittleEndian.Uint64(value))
	}
	numeric := len(value) == 4 || len(value) == 8
	switch l.kind {
	case schema.String:
		return string(value), true
	case schema.Binary:
		return hex.EncodeToString(value), true
	case schema.Bool:
		return strconv.FormatBool(string(value) != "\x00"), len(value) == 1
	case schema.UUID:
		if len(value) != 16 {
			return "", false
		}
		return snapshot.UUID(value), true
	case schema.Decimal:
		unscaled := new(big.Int).SetBytes(value)
		if len(value) > 0 && value[0] >= 0x80 {
			unscaled.Sub(unscaled, new(big.Int).Lsh(big.NewInt(1), uint(8*len(value))))
		}
		unit := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(min(l.scale, maxScale))), nil)
		return new(big.Rat).SetFrac(unscaled, unit).FloatString(min(l.scale, maxScale)), len(value) > 0
	case schema.Float32, schema.Float64:
		x := math.Float64frombits(uint64(word))
		if len(value) == 4 {
			x = float64(math.Float32frombits(uint32(word)))
		}
		return strconv.FormatFloat(x, 'g', -1, 64), numeric
	}
	return l.spellInt(word, len(value) == 4), numeric
}

const maxScale = 38

// spellInt spells a number, a date or a timestamp. A narrow timestamp was a date once.
func (l leaf) spellInt(n int64, narrow bool) string {
	switch {
	case l.kind == schema.Date, l.kind == schema.Timestamp && narrow:
		return l.spellTime(time.Unix(n*secondsPerDay, 0))
	case l.kind == schema.Timestamp && l.nanos:
		return l.spellTime(time.Unix(0, n))
	case l.kind == schema.Timestamp:
		return l.spellTime(time.UnixMicro(n))
	}
	return strconv.FormatInt(n, 10)
}

func (l leaf) spellTime(moment time.Time) string {
	if l.kind == schema.Date {
		return moment.UTC().Format(time.DateOnly)
	}
	return moment.UTC().Format(time.RFC3339Nano)
}
