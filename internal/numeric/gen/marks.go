package main

import (
	. "github.com/mmcloughlin/avo/build"
	. "github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func marks() {
	TEXT("marksAVX2", NOSPLIT, "func(text *[64]byte, delimiter byte) (quotes, delimiters, newlines uint64)")
	Pragma("noescape")
	text, halves := pointer("text"), []reg.VecVirtual{YMM(), YMM()}
	VMOVDQU(text, halves[0])
	VMOVDQU(text.Offset(32), halves[1])
	for i, char := range []byte{'"', 0, '\n'} {
		sought, everywhere, equal := GP32(), YMM(), YMM()
		if char == 0 {
			Load(Param("delimiter"), sought)
		} else {
			MOVL(U32(char), sought)
		}
		VMOVD(sought, everywhere.AsX())
		VPBROADCASTB(everywhere.AsX(), everywhere)
		found := []reg.GPVirtual{GP64(), GP64()}
		for k, half := range halves {
			VPCMPEQB(everywhere, half, equal)
			VPMOVMSKB(equal, found[k].As32())
		}
		SHLQ(U8(32), found[1])
		ORQ(found[1], found[0])
		Store(found[0], ReturnIndex(i))
	}
	finish()
}
