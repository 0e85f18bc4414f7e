; The four operations on f32, in place of avr-libc's routines, which are larger and up to 40% slower.
;
; Results are IEEE 754's, rounded to nearest even, with two exceptions: a subnormal number counts as
; zero, and an operand that is infinite or NaN gives some result that is too, or zero if the other is
; zero. Any division by zero gives an infinity.
;
; The operands come in r25:r22 and r21:r18, and the result goes in r25:r22. On the way, T is the
; result's sign, r25 its exponent, r24:r22 its significand, and r26 the bits below that, of which
; the last is sticky.

        .pushsection .text.float, "ax", @progbits
        .global __subsf3, __addsf3, __mulsf3, __divsf3

        .type   __subsf3, @function
__subsf3:
        subi    r21, 0x80
        .size   __subsf3, . - __subsf3

        .type   __addsf3, @function
__addsf3:
        bst     r25, 7
        mov     r31, r21
        eor     r31, r25                ; Bit 7 says that the signs differ.
        mov     r30, r21
        lsl     r24
        rol     r25
        lsl     r20
        rol     r21
        cp      r22, r18
        cpc     r23, r19
        cpc     r24, r20
        cpc     r25, r21
        brsh    .Lordered
        bst     r30, 7                  ; The larger goes first.
        movw    r26, r22
        movw    r22, r18
        movw    r18, r26
        movw    r26, r24
        movw    r24, r20
        movw    r20, r26
.Lordered:
        sec
        ror     r24
        clr     r26
        cpi     r25, 0xFF
        breq    .Lround
        tst     r21
        breq    .Ladd_zero
        sec
        ror     r20
        sub     r21, r25                ; Minus the places by which to shift the smaller.
        breq    .Laligned
        clr     r30                     ; Not zero once a bit has been lost.
        cpi     r21, 256 - 7
        brlo    .Lfar
.Lshift_bit:
        lsr     r20
        ror     r19
        ror     r18
        ror     r26
        adc     r30, r1
        inc     r21
        brne    .Lshift_bit
.Lshifted:
        cpse    r30, r1
        ori     r26, 1
.Laligned:
        sbrc    r31, 7
        rjmp    .Ldifference
        add     r22, r18
        adc     r23, r19
        adc     r24, r20
        brcc    .Lround
        ror     r24
        ror     r23
        ror     r22
        ror     r26
        brcc    .Lhalved
        ori     r26, 1
.Lhalved:
        inc     r25
.Lcheck:
        cpi     r25, 0xFF
        breq    .Linfinity
.Lround:
        lsl     r24
        lsr     r25
        ror     r24
        bld     r25, 7
        lsl     r26
        brcc    .Lreturn
        brne    .Lround_up
        sbrs    r22, 0                  ; A tie goes to the even neighbour.
        ret
.Lround_up:
        subi    r22, 0xFF
        sbci    r23, 0xFF
        sbci    r24, 0xFF
        sbci    r25, 0xFF
.Lreturn:
        ret

.Lfar:
        cpi     r21, 256 - 25
        brlo    .Lround                 ; Too small to matter.
.Lshift_byte:
        cpse    r26, r1
        inc     r30
        mov     r26, r18
        mov     r18, r19
        mov     r19, r20
        clr     r20
        subi    r21, 256 - 8
        breq    .Lshifted
        cpi     r21, 256 - 7
        brlo    .Lshift_byte
        rjmp    .Lshift_bit

.Ladd_zero:
        tst     r25
        brne    .Lround
        sbrc    r31, 7
.Lcancelled:
        clt
.Lzero:
        clr     r25
        clr     r24
.Lwhole:
        clr     r23
        clr     r22
        bld     r25, 7
        ret

.Linfinity:
        ldi     r25, 0x7F
        ldi     r24, 0x80
        rjmp    .Lwhole

.Ldifference:
        neg     r26
        sbc     r22, r18
        sbc     r23, r19
        sbc     r24, r20
        brmi    .Lround
        breq    .Lcancelled
.Lnormalise:
        dec     r25
        breq    .Lzero
        lsl     r26
        rol     r22
        rol     r23
        rol     r24
        brpl    .Lnormalise
        rjmp    .Lround
        .size   __addsf3, . - __addsf3

        .type   __mulsf3, @function
__mulsf3:
        mov     r26, r25
        eor     r26, r21
        bst     r26, 7
        lsl     r24
        rol     r25
        breq    .Lzero
        lsl     r20
        rol     r21
        breq    .Lzero
        cpi     r25, 0xFF
        breq    .Linfinity
        cpi     r21, 0xFF
        breq    .Linfinity
        ror     r20                     ; The comparison has set the carry: the hidden bit.
        sec
        ror     r24

        mul     r22, r18                ; The product grows in r19:r22:r27:r26:r31:r30.
        movw    r30, r0
        mul     r24, r18
        movw    r26, r0
        mul     r23, r18
        clr     r18
        add     r31, r0
        adc     r26, r1
        adc     r27, r18
        mul     r22, r19
        add     r31, r0
        adc     r26, r1
        adc     r27, r18
        mul     r22, r20
        clr     r22
        add     r26, r0
        adc     r27, r1
        adc     r22, r18
        mul     r23, r19
        add     r26, r0
        adc     r27, r1
        adc     r22, r18
        mul     r24, r19
        clr     r19
        add     r27, r0
        adc     r22, r1
        adc     r19, r18
        mul     r23, r20
        add     r27, r0
        adc     r22, r1
        adc     r19, r18
        mul     r24, r20
        add     r22, r0
        adc     r19, r1
        clr     r1
        mov     r24, r19
        mov     r23, r22
        mov     r22, r27

        sbrc    r24, 7
        rjmp    .Lnormal
        lsl     r26
        rol     r22
        rol     r23
        rol     r24
        dec     r25
.Lnormal:
        or      r30, r31
        cpse    r30, r1
        ori     r26, 1
        add     r25, r21
        brcs    .Llarge
        subi    r25, 126
        brlo    .Lunderflow
        breq    .Lunderflow
        rjmp    .Lround
.Llarge:
        subi    r25, 126
        brsh    .Loverflow
        rjmp    .Lcheck
.Lunderflow:
        rjmp    .Lzero
.Loverflow:
        rjmp    .Linfinity
        .size   __mulsf3, . - __mulsf3

        .type   __divsf3, @function
__divsf3:
        mov     r26, r25
        eor     r26, r21
        bst     r26, 7
        lsl     r20
        rol     r21
        breq    .Loverflow
        lsl     r24
        rol     r25
        breq    .Lunderflow
        cpi     r25, 0xFF
        breq    .Loverflow
        cpi     r21, 0xFF
        breq    .Loverflow
        ror     r20                     ; The hidden bits, as above.
        sec
        ror     r24

        sub     r25, r21                ; The exponent is in r27:r25.
        sbc     r27, r27
        cp      r22, r18
        cpc     r23, r19
        cpc     r24, r20
        brsh    .Lscaled
        lsl     r22                     ; Doubled, so that the quotient's first bit is 1.
        rol     r23
        rol     r24                     ; The hidden bit goes to the carry, and off the exponent.
.Lscaled:
        sbci    r25, 256 - 127
        sbci    r27, 0xFF
        brmi    .Lunderflow
        cpse    r27, r1
        rjmp    .Linfinity
        tst     r25
        breq    .Lunderflow

        ldi     r21, 0x80               ; The quotient grows in r31:r30:r27.
        clr     r26
        rcall   .Lsubtract
        mov     r31, r26
        rcall   .Lquotient_byte
        mov     r30, r26
        rcall   .Lquotient_byte
        mov     r27, r26
        ldi     r21, 1
        rcall   .Lquotient_bits
        neg     r26                     ; No quotient is a tie, so one more bit decides the rounding.
        mov     r24, r31
        mov     r23, r30
        mov     r22, r27
        rjmp    .Lcheck

; Long division of the remainder in r24:r22. The bits from that of r21 down go in r26.
.Lquotient_byte:
        ldi     r21, 0x80
.Lquotient_bits:
        clr     r26
.Lnext_bit:
        lsl     r22
        rol     r23
        rol     r24
        brcs    .Lsubtract
        cp      r22, r18
        cpc     r23, r19
        cpc     r24, r20
        brlo    .Lbit_done
.Lsubtract:
        sub     r22, r18
        sbc     r23, r19
        sbc     r24, r20
        or      r26, r21
.Lbit_done:
        lsr     r21
        brne    .Lnext_bit
        ret
        .size   __divsf3, . - __divsf3
        .popsection
