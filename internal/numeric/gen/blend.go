package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// The rows of numeric's logTable.
const (
	logShift = iota
	logFraction
	logRoot
	logWhole
	logBias
	logLn2
	logOne
	logHalf
	logSeries
	logRows = 18
)

// laneBytes is the size of a numeric.Lanes. AVX2 does half of one in a call.
const laneBytes = 64

// split replaces x by m, and returns k, where x = 2ᵏm.
func (v vectors) split(x reg.VecVirtual, table Mem) reg.VecVirtual {
	k := v.register()
	VPADDQ(table.Offset(laneBytes*logShift), x, x)
	VPSRLQ(U8(52), x, k)
	VORPD(table.Offset(laneBytes*logWhole), k, k)
	VSUBPD(table.Offset(laneBytes*logBias), k, k)
	VANDPD(table.Offset(laneBytes*logFraction), x, x)
	VPADDQ(table.Offset(laneBytes*logRoot), x, x)
	return k
}

// log replaces x by its logarithm.
func (v vectors) log(x reg.VecVirtual, table Mem) {
	k, square, series := v.split(x, table), v.register(), v.register()
	VADDPD(table.Offset(laneBytes*logOne), x, square)
	VSUBPD(table.Offset(laneBytes*logOne), x, x)
	VDIVPD(square, x, x)
	VMULPD(x, x, square)
	VMOVUPD(table.Offset(laneBytes*logSeries), series)
	for j := logSeries + 1; j < logRows; j++ {
		VFMADD213PD(table.Offset(laneBytes*j), square, series)
	}
	VMULPD(series, x, x)
	VFMADD231PD(table.Offset(laneBytes*logLn2), k, x)
}

// overRows emits a loop, in which at is the offset of each row of lanes in turn.
func overRows(label, count string, body func(at reg.Register)) {
	at, end := GP64(), Load(Param(count), GP64())
	SHLQ(U8(6), end)
	XORQ(at, at)
	Label(label)
	body(at)
	ADDQ(U8(laneBytes), at)
	CMPQ(at, end)
	JL(LabelRef(label))
}

// blend follows numeric's Blend.addLane. The room has three rows a part: the fit, the residual and the weight.
func (v vectors) blend() {
	TEXT("blend"+v.suffix, NOSPLIT, "func(parts, sources int, profiles, errors, profileSlopes, errorSlopes, room, mixes, mixSlopes, logs, variances, densities, table *float64)")
	Pragma("noescape")
	table, mixes := pointer("table"), pointer("mixes")
	one, half := v.broadcast(table.Offset(laneBytes*logOne)), v.broadcast(table.Offset(laneBytes*logHalf))
	total, level, exponent, product := v.zero(), v.zero(), v.zero(), v.broadcast(table.Offset(laneBytes*logOne))

	profiles, errors, room, logs, variances := pointer("profiles"), pointer("errors"), pointer("room"), pointer("logs"), pointer("variances")
	overRows("fit", "parts", func(part reg.Register) {
		x, w := v.zero(), v.broadcast(errors)
		overRows("mix", "sources", func(source reg.Register) {
			VFMADD231PD(mixes.Idx(source, 1), v.broadcast(profiles), x)
			ADDQ(U8(8), profiles.Base)
		})
		VMOVUPD(x, room)
		v.log(x, table)
		VSUBPD(logs.Idx(part, 1), x, x)
		VADDPD(variances.Idx(part, 1), w, w)
		VDIVPD(w, one, w)
		VMOVUPD(x, room.Offset(laneBytes))
		VMOVUPD(w, room.Offset(2*laneBytes))
		VADDPD(w, total, total)
		VFMADD231PD(w, x, level)
		VMULPD(w, product, product)
		VADDPD(v.split(product, table), exponent, exponent)
		ADDQ(U8(8), errors.Base)
		ADDQ(U32(3*laneBytes), room.Base)
	})
	inverse, density := total, product
	VDIVPD(total, one, inverse)
	VMULPD(inverse, level, level)
	VMULPD(inverse, product, density)
	v.log(density, table)
	VFMADD231PD(table.Offset(laneBytes*logLn2), exponent, density)

	profiles, room = pointer("profiles"), pointer("room")
	profileSlopes, errorSlopes, mixSlopes := pointer("profileSlopes"), pointer("errorSlopes"), pointer("mixSlopes")
	overRows("slope", "parts", func(part reg.Register) {
		d, w, slope := v.register(), v.register(), v.register()
		VSUBPD(room.Offset(laneBytes), level, d)
		VMOVUPD(room.Offset(2*laneBytes), w)
		VMULPD(w, d, slope)
		VFNMADD231PD(slope, d, density)
		VFMADD213PD(inverse, d, d)
		VFMSUB213PD(one, w, d)
		VMULPD(w, d, d)
		VFMADD213PD(errorSlopes.Idx(part, 1), half, d)
		VMOVUPD(d, errorSlopes.Idx(part, 1))
		VDIVPD(room, slope, slope)
		overRows("share", "sources", func(source reg.Register) {
			share, mix := v.broadcast(profiles), v.register()
			VFMADD213PD(mixSlopes.Idx(source, 1), slope, share)
			VMOVUPD(share, mixSlopes.Idx(source, 1))
			VMOVUPD(mixes.Idx(source, 1), mix)
			VFMADD213PD(profileSlopes, slope, mix)
			VMOVUPD(mix, profileSlopes)
			ADDQ(U8(8), profiles.Base)
			ADDQ(U8(laneBytes), profileSlopes.Base)
		})
		ADDQ(U32(3*laneBytes), room.Base)
	})
	VMULPD(half, density, density)
	VMOVUPD(density, pointer("densities"))
	finish()
}
