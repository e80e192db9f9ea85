//go:build !purego

#include "textflag.h"

// HALF_SUMS leaves the distance of each half of the two seeds at src in the four quadwords of dst.
#define HALF_SUMS(src, dst, tmp) \
	VMOVDQU  src, dst      \
	VPSUBUSB dst, Y0, tmp  \
	VPSUBUSB Y0, dst, dst  \
	VPOR     tmp, dst, dst \
	VPMINUB  Y1, dst, dst  \
	VPSADBW  Y2, dst, dst

// func nextAVX2(p *Probe, seeds *Seed, count, below int) (found, distance int)
TEXT ·nextAVX2(SB), NOSPLIT, $32-48
	MOVQ           p+0(FP), AX
	MOVQ           seeds+8(FP), SI
	MOVQ           count+16(FP), CX
	MOVQ           below+24(FP), DX
	VBROADCASTI128 (AX), Y0         // values
	VBROADCASTI128 16(AX), Y1       // limits
	VPXOR          Y2, Y2, Y2
	VMOVQ          DX, X3
	VPBROADCASTQ   X3, Y3
	XORQ           BX, BX

loop:
	HALF_SUMS((SI), Y4, Y6)
	HALF_SUMS(32(SI), Y5, Y7)
	VPUNPCKLQDQ Y5, Y4, Y6
	VPUNPCKHQDQ Y5, Y4, Y7
	VPADDQ      Y7, Y6, Y6 // the distances of seeds 0, 2, 1 and 3
	VPCMPGTQ    Y6, Y3, Y7
	VPTEST      Y7, Y7
	JNZ         hit
	ADDQ        $64, SI
	ADDQ        $4, BX
	CMPQ        BX, CX
	JLT         loop
	XORQ        DX, DX
	JMP         done

hit:
	VPERMQ    $0xd8, Y6, Y6
	VMOVDQU   Y6, (SP)
	VPCMPGTQ  Y6, Y3, Y7
	VMOVMSKPD Y7, AX
	BSFL      AX, AX
	MOVQ      (SP)(AX*8), DX
	ADDQ      AX, BX

done:
	MOVQ BX, found+32(FP)
	MOVQ DX, distance+40(FP)
	VZEROUPPER
	RET
