// Command gen writes the amd64 kernels of package numeric. It is a module of its own, so that avo is no
// dependency of the program.
package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	ConstraintExpr("!purego")
	for _, v := range []vectors{{"AVX2", 4}, {"AVX512", 8}} {
		v.diskSums()
		v.bellSums()
		v.tile()
		v.exp()
		v.minusRoot()
		v.blend()
	}
	marks()
	Generate()
}

// vectors hides the differences between the two instruction sets.
type vectors struct {
	suffix string
	lanes  int
}

func (v vectors) wide() bool { return v.lanes == 8 }

func (v vectors) register() reg.VecVirtual {
	if v.wide() {
		return ZMM()
	}
	return YMM()
}

func (v vectors) zero() reg.VecVirtual {
	r := v.register()
	VXORPD(r, r, r)
	return r
}

func (v vectors) broadcast(from Mem) reg.VecVirtual {
	r := v.register()
	VBROADCASTSD(from, r)
	return r
}

// Predicates of VCMPPD.
const (
	atMost    = 0x12
	greater   = 0x1e
	notAtMost = 0x16 // true for NaN too
)

// compare returns the mask of the lanes where "x predicate y" holds.
func (v vectors) compare(x reg.VecVirtual, predicate uint8, y reg.VecVirtual) reg.Register {
	var mask reg.Register = YMM()
	if v.wide() {
		mask = K()
	}
	VCMPPD(U8(predicate), y, x, mask)
	return mask
}

// intersect narrows mask to the lanes that other holds too.
func (v vectors) intersect(mask, other reg.Register) {
	if v.wide() {
		KANDB(other, mask, mask)
	} else {
		VANDPD(other, mask, mask)
	}
}

// masked returns x with zeros outside the mask.
func (v vectors) masked(x Op, mask reg.Register) reg.VecVirtual {
	r := v.register()
	if v.wide() {
		VMOVUPD_Z(x, mask, r)
	} else {
		VANDPD(x, mask, r)
	}
	return r
}

// reduce folds the lanes of x with op, and stores the result.
func (v vectors) reduce(op func(...Op), x reg.VecVirtual, to Mem) {
	t := v.register()
	if v.wide() {
		VEXTRACTF64X4(U8(1), x, t.AsY())
		op(t.AsY(), x.AsY(), x.AsY())
		VEXTRACTF64X2(U8(1), x.AsY(), t.AsX())
	} else {
		VEXTRACTF128(U8(1), x, t.AsX())
	}
	op(t.AsX(), x.AsX(), x.AsX())
	VUNPCKHPD(x.AsX(), x.AsX(), t.AsX())
	op(t.AsX(), x.AsX(), x.AsX())
	VMOVSD(x.AsX(), to)
}

func pointer(name string) Mem { return Mem{Base: Load(Param(name), GP64())} }

func finish() {
	VZEROUPPER()
	RET()
}
