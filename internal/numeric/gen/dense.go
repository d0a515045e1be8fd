package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tile adds alpha·A·B to a tile of C that fills the registers: as many rows as a vector has lanes, by three vectors.
// B is packed. A is read where it is, through its two steps, so a transpose costs nothing.
func (v vectors) tile() {
	TEXT("tile"+v.suffix, NOSPLIT, "func(depth int, a *float64, rowStep, colStep int, b, c *float64, cStep int, alpha float64)")
	Pragma("noescape")
	bytesOf := func(name string) reg.Register {
		r := Load(Param(name), GP64())
		SHLQ(U8(3), r)
		return r
	}
	depth, b, rowStep, colStep := Load(Param("depth"), GP64()), pointer("b"), bytesOf("rowStep"), bytesOf("colStep")
	threeRows := GP64()
	LEAQ(Mem{Base: rowStep, Index: rowStep, Scale: 2}, threeRows)
	quads := []Mem{pointer("a")}
	if v.wide() {
		quads = append(quads, Mem{Base: GP64()})
		LEAQ(quads[0].Idx(rowStep, 4), quads[1].Base)
	}
	sums := make([][3]reg.VecVirtual, v.lanes)
	for i := range sums {
		sums[i] = [3]reg.VecVirtual{v.zero(), v.zero(), v.zero()}
	}

	Label("step")
	row := [3]reg.VecVirtual{v.register(), v.register(), v.register()}
	for j, r := range row {
		VMOVUPD(b.Offset(8*v.lanes*j), r)
	}
	for i, sum := range sums {
		quad := quads[i/4]
		x := v.broadcast([]Mem{quad, quad.Idx(rowStep, 1), quad.Idx(rowStep, 2), quad.Idx(threeRows, 1)}[i%4])
		for j := range sum {
			VFMADD231PD(row[j], x, sum[j])
		}
	}
	for _, quad := range quads {
		ADDQ(colStep, quad.Base)
	}
	ADDQ(U32(24*v.lanes), b.Base)
	DECQ(depth)
	JNZ(LabelRef("step"))

	c, cStep, alpha := pointer("c"), bytesOf("cStep"), v.broadcast(NewParamAddr("alpha", 56))
	for _, sum := range sums {
		for j := range sum {
			VFMADD213PD(c.Offset(8*v.lanes*j), alpha, sum[j])
			VMOVUPD(sum[j], c.Offset(8*v.lanes*j))
		}
		ADDQ(cStep, c.Base)
	}
	finish()
}

// exp follows the rows of numeric's expTable.
func (v vectors) exp() {
	const least, most, log2e, shifter, ln2High, ln2Low, series, rows = 0, 1, 2, 3, 4, 5, 6, 20
	TEXT("exp"+v.suffix, NOSPLIT, "func(x *float64, n int, table *float64)")
	Pragma("noescape")
	values, n, table := pointer("x"), Load(Param("n"), GP64()), pointer("table")
	row := func(i int) Mem { return table.Offset(64 * i) }
	floor, ceiling := v.broadcast(row(least)), v.broadcast(row(most))

	Label("next")
	x, shifted, k, p := v.register(), v.register(), v.register(), v.register()
	VMOVUPD(values, x)
	alive := v.compare(x, notAtMost, floor)
	VMINPD(x, ceiling, x)
	VMAXPD(x, floor, x)
	Comment("Adding the shifter rounds x/ln 2 to a whole k, and leaves k + 1023 in the low bits.")
	VMOVUPD(row(shifter), shifted)
	VFMADD231PD(row(log2e), x, shifted)
	VSUBPD(row(shifter), shifted, k)
	VFNMADD231PD(row(ln2High), k, x)
	VFNMADD231PD(row(ln2Low), k, x)
	VMOVUPD(row(series), p)
	for j := series + 1; j < rows; j++ {
		VFMADD213PD(row(j), x, p)
	}
	VPSLLQ(U8(52), shifted, shifted)
	VMULPD(shifted, p, p)
	VMOVUPD(v.masked(p, alive), values)
	ADDQ(U8(8*v.lanes), values.Base)
	SUBQ(U8(v.lanes), n)
	JG(LabelRef("next"))
	finish()
}

func (v vectors) minusRoot() {
	TEXT("minusRoot"+v.suffix, NOSPLIT, "func(x *float64, n int, most float64)")
	Pragma("noescape")
	values, n, most, zero := pointer("x"), Load(Param("n"), GP64()), v.broadcast(NewParamAddr("most", 16)), v.zero()
	Label("next")
	x := v.register()
	VMINPD(values, most, x)
	VSQRTPD(x, x)
	VSUBPD(x, zero, x)
	VMOVUPD(x, values)
	ADDQ(U8(8*v.lanes), values.Base)
	SUBQ(U8(v.lanes), n)
	JG(LabelRef("next"))
	finish()
}
