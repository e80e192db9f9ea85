//go:build !purego

#include "textflag.h"

// ROW adds the costs of the two lanes in a row of the block at SI to Y2 and Y3.
#define ROW(offset) \
	VMOVDQU        offset(SI), Y4    \
	VBROADCASTI128 offset(AX), Y6    \
	VBROADCASTI128 offset+16(AX), Y7 \
	VPSRLW         $4, Y4, Y5        \
	VPAND          Y0, Y4, Y4        \
	VPAND          Y0, Y5, Y5        \
	VPSHUFB        Y4, Y6, Y4        \
	VPSHUFB        Y5, Y7, Y5        \
	VPADDUSB       Y4, Y2, Y2        \
	VPADDUSB       Y5, Y3, Y3

// func nextAVX2(costs *[16][16]uint8, blocks *Block, count int, below uint8, distances *[32]uint8) (block int, near uint32)
TEXT ·nextAVX2(SB), NOSPLIT, $0-52
	MOVQ         costs+0(FP), AX
	MOVQ         blocks+8(FP), SI
	MOVQ         count+16(FP), CX
	MOVBLZX      below+24(FP), DX
	VMOVD        DX, X1
	VPBROADCASTB X1, Y1
	MOVL         $15, DX
	VMOVD        DX, X0
	VPBROADCASTB X0, Y0
	XORQ         BX, BX

loop:
	PREFETCHT0 1024(SI)
	PREFETCHT0 1088(SI)
	PREFETCHT0 1152(SI)
	PREFETCHT0 1216(SI)
	VPXOR      Y2, Y2, Y2
	VPXOR      Y3, Y3, Y3
	ROW(0)
	ROW(32)
	ROW(64)
	ROW(96)
	ROW(128)
	ROW(160)
	ROW(192)
	ROW(224)
	VPADDUSB   Y3, Y2, Y2
	VPMAXUB    Y1, Y2, Y3
	VPCMPEQB   Y2, Y3, Y3 // where the distance is at least the bound
	VPMOVMSKB  Y3, DX
	XORL       $-1, DX
	JNZ        done
	ADDQ       $256, SI
	INCQ       BX
	CMPQ       BX, CX
	JLT        loop

done:
	MOVQ    distances+32(FP), DI
	VMOVDQU Y2, (DI)
	MOVQ    BX, block+40(FP)
	MOVL    DX, near+48(FP)
	VZEROUPPER
	RET
