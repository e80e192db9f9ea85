//go:build !purego

#include "textflag.h"

// The 32 lanes are kept as 16-bit words, the even ones in Y0 and the odd ones in Y1. One neighbour
// of each lane is then the same word of the other register, and the other is one word along.
//
// func warpVector(query *Frame, frames int, tune *uint8, bend int) int
TEXT ·warpVector(SB), NOSPLIT, $0-40
	MOVQ         query+0(FP), SI
	MOVQ         frames+8(FP), CX
	MOVQ         tune+16(FP), DI
	MOVQ         bend+24(FP), AX
	VMOVQ        AX, X2
	VPBROADCASTW X2, Y2
	VPCMPEQW     Y3, Y3, Y3 // out of reach
	VPSRLW       $8, Y3, Y4 // the low byte of each word
	VPXOR        Y0, Y0, Y0
	VPXOR        Y1, Y1, Y1

frame:
	VPBROADCASTB (SI), Y5
	VPBROADCASTB 1(SI), Y6
	VMOVDQU      (DI), Y7
	VPSUBUSB     Y7, Y5, Y8
	VPSUBUSB     Y5, Y7, Y7
	VPOR         Y8, Y7, Y7
	VPMINUB      Y6, Y7, Y7
	VPSRLW       $8, Y7, Y8 // costs of the odd lanes
	VPAND        Y4, Y7, Y7 // and of the even ones

	VPERM2I128 $0x02, Y3, Y1, Y9
	VPALIGNR   $14, Y9, Y1, Y9   // odd lanes, one word up
	VPERM2I128 $0x21, Y3, Y0, Y10
	VPALIGNR   $2, Y0, Y10, Y10  // even lanes, one word down
	VPMINUW    Y1, Y9, Y9
	VPMINUW    Y0, Y10, Y10

	// Adding the costs on both sides of the minimum shortens the chain from one frame to the next.
	VPADDUSW Y7, Y0, Y0
	VPADDUSW Y8, Y1, Y1
	VPADDUSW Y2, Y7, Y7
	VPADDUSW Y2, Y8, Y8
	VPADDUSW Y7, Y9, Y9
	VPADDUSW Y8, Y10, Y10
	VPMINUW  Y9, Y0, Y0
	VPMINUW  Y10, Y1, Y1

	ADDQ $2, SI
	INCQ DI
	DECQ CX
	JNZ  frame

	VPMINUW      Y1, Y0, Y0
	VEXTRACTI128 $1, Y0, X1
	VPMINUW      X1, X0, X0
	VPHMINPOSUW  X0, X0
	VPEXTRW      $0, X0, AX
	MOVQ         AX, ret+32(FP)
	VZEROUPPER
	RET

#define RELAX(offset, best) \
	VADDPS offset(SI), Y12, Y13 \
	VMINPS Y13, best, best

// func minPlusVector(out *[Width]float32, in, costs *float32, count int)
TEXT ·minPlusVector(SB), NOSPLIT, $0-32
	MOVQ         out+0(FP), DI
	MOVQ         in+8(FP), SI
	MOVQ         costs+16(FP), DX
	MOVQ         count+24(FP), CX
	MOVL         $0x7f7fffff, AX // the largest float32
	VMOVD        AX, X0
	VBROADCASTSS X0, Y0
	VMOVAPS      Y0, Y1
	VMOVAPS      Y0, Y2
	VMOVAPS      Y0, Y3
	VMOVAPS      Y0, Y4
	VMOVAPS      Y0, Y5
	VMOVAPS      Y0, Y6
	VMOVAPS      Y0, Y7
	VMOVAPS      Y0, Y8
	VMOVAPS      Y0, Y9
	VMOVAPS      Y0, Y10
	VMOVAPS      Y0, Y11

cost:
	VBROADCASTSS (DX), Y12
	RELAX(0, Y0)
	RELAX(32, Y1)
	RELAX(64, Y2)
	RELAX(96, Y3)
	RELAX(128, Y4)
	RELAX(160, Y5)
	RELAX(192, Y6)
	RELAX(224, Y7)
	RELAX(256, Y8)
	RELAX(288, Y9)
	RELAX(320, Y10)
	RELAX(352, Y11)
	SUBQ $4, SI
	ADDQ $4, DX
	DECQ CX
	JNZ  cost

	VMOVUPS Y0, 0(DI)
	VMOVUPS Y1, 32(DI)
	VMOVUPS Y2, 64(DI)
	VMOVUPS Y3, 96(DI)
	VMOVUPS Y4, 128(DI)
	VMOVUPS Y5, 160(DI)
	VMOVUPS Y6, 192(DI)
	VMOVUPS Y7, 224(DI)
	VMOVUPS Y8, 256(DI)
	VMOVUPS Y9, 288(DI)
	VMOVUPS Y10, 320(DI)
	VMOVUPS Y11, 352(DI)
	VZEROUPPER
	RET
