//go:build !purego

#include "textflag.h"

#define ADD(offset, sum) \
	VMULPS offset(DX), Y4, Y5 \
	VADDPS Y5, sum, sum

#define STORE(offset, sum) \
	VMAXPS  Y4, sum, sum \
	VMOVUPS sum, offset(DI)

// func accumulateAVX2(sum *Row, values *float32, rows *Row, count int, floor float32)
TEXT ·accumulateAVX2(SB), NOSPLIT, $0-36
	MOVQ    sum+0(FP), DI
	MOVQ    values+8(FP), SI
	MOVQ    rows+16(FP), DX
	MOVQ    count+24(FP), CX
	VMOVUPS 0(DI), Y0
	VMOVUPS 32(DI), Y1
	VMOVUPS 64(DI), Y2
	VMOVUPS 96(DI), Y3

row:
	VBROADCASTSS (SI), Y4
	ADD(0, Y0)
	ADD(32, Y1)
	ADD(64, Y2)
	ADD(96, Y3)
	ADDQ $4, SI
	ADDQ $128, DX
	DECQ CX
	JNZ  row

	VBROADCASTSS floor+32(FP), Y4
	STORE(0, Y0)
	STORE(32, Y1)
	STORE(64, Y2)
	STORE(96, Y3)
	VZEROUPPER
	RET
