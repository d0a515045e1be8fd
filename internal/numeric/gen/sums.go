package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	sumsParameters = "x, y, z, a, b *float64, spans *int32, count int, in *[5]float64, out *[3]float64"
	bellTerms      = 14
)

// overSpans emits the loop over the points of all spans. body gets a vector of squared distances to the
// query, and the addresses of those points' a and b.
func (v vectors) overSpans(body func(d2 reg.VecVirtual, a, b Mem)) {
	axes := []Mem{pointer("x"), pointer("y"), pointer("z")}
	a, b, spans, in := pointer("a"), pointer("b"), pointer("spans"), pointer("in")
	count := Load(Param("count"), GP64())
	query := []reg.VecVirtual{v.broadcast(in), v.broadcast(in.Offset(8)), v.broadcast(in.Offset(16))}
	i, end := GP64(), GP64()

	Label("span")
	MOVLQSX(spans, i)
	MOVLQSX(spans.Offset(4), end)
	Label("point")
	d2, d := v.register(), v.register()
	for k, axis := range axes {
		VSUBPD(axis.Idx(i, 8), query[k], d)
		if k == 0 {
			VMULPD(d, d, d2)
		} else {
			VFMADD231PD(d, d, d2)
		}
	}
	body(d2, a.Idx(i, 8), b.Idx(i, 8))
	ADDQ(U8(v.lanes), i)
	CMPQ(i, end)
	JL(LabelRef("point"))
	ADDQ(U8(8), spans.Base)
	DECQ(count)
	JNZ(LabelRef("span"))
}

func (v vectors) diskSums() {
	TEXT("diskSums"+v.suffix, NOSPLIT, "func("+sumsParameters+")")
	Pragma("noescape")
	limit := v.broadcast(pointer("in").Offset(24))
	sumA, sumB := v.zero(), v.zero()
	v.overSpans(func(d2 reg.VecVirtual, a, b Mem) {
		mask := v.compare(d2, atMost, limit)
		VADDPD(v.masked(a, mask), sumA, sumA)
		VADDPD(v.masked(b, mask), sumB, sumB)
	})
	out := pointer("out")
	v.reduce(VADDPD, sumA, out)
	v.reduce(VADDPD, sumB, out.Offset(8))
	finish()
}

func (v vectors) bellSums() {
	TEXT("bellSums"+v.suffix, NOSPLIT, "func("+sumsParameters+", table *float64)")
	Pragma("noescape")
	in, table := pointer("in"), pointer("table")
	row := func(i int) Mem { return table.Offset(64 * i) }
	limit, floor := v.broadcast(in.Offset(24)), v.broadcast(in.Offset(32))
	scale, minusOne := v.broadcast(row(bellTerms)), v.broadcast(row(bellTerms+1))
	terms := make([]Op, bellTerms)
	for j := range terms {
		if terms[j] = row(j); v.wide() { // only AVX-512 has the registers to hold them
			terms[j] = v.broadcast(row(j))
		}
	}
	sumA, sumB, deepest := v.zero(), v.zero(), v.zero()
	v.overSpans(func(d2 reg.VecVirtual, a, b Mem) {
		mask := v.compare(d2, atMost, limit)
		v.intersect(mask, v.compare(d2, greater, floor))
		depth := v.register()
		VSUBPD(d2, limit, depth)
		VMAXPD(v.masked(depth, mask), deepest, deepest)

		Comment("The odd and the even powers run as two Horner chains in s squared, which halves the latency.")
		s, s2, odd, even := d2, v.register(), v.register(), v.register()
		VFMADD213PD(minusOne, scale, s)
		VMULPD(s, s, s2)
		VMOVUPD(terms[0], odd)
		VMOVUPD(terms[1], even)
		for j := 2; j < bellTerms; j += 2 {
			VFMADD213PD(terms[j], s2, odd)
			VFMADD213PD(terms[j+1], s2, even)
		}
		VFMADD231PD(odd, s, even)
		w := v.masked(even, mask)
		for range 3 {
			VMULPD(w, w, w)
		}
		VFMADD231PD(a, w, sumA)
		VFMADD231PD(b, w, sumB)
	})
	out := pointer("out")
	v.reduce(VADDPD, sumA, out)
	v.reduce(VADDPD, sumB, out.Offset(8))
	v.reduce(VMAXPD, deepest, out.Offset(16))
	finish()
}
