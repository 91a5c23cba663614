#!/bin/sh
# How the files here were made, once. $1 is a built checkout of 31560d1, the last commit of revision 1.
set -e
samples=$1/firmware-samples
cc26sim="node $1/bin/cc26sim.js"
cd "$(dirname "$0")"

compile() {
    name=$1
    shift
    arm-none-eabi-gcc @"$samples/common/gcc.options" -g0 -I"$samples/common" -T"$samples/common/cc26x0.ld" \
        -o "$name.elf" "$@" "$samples"/common/*.c
}

compile standby standby.c
compile rounds rounds.c
compile radio "$samples/radio-ack/main.c" "$samples/radio/radio.c"
arm-none-eabi-gcc -mcpu=cortex-m3 -c own-rom.S
arm-none-eabi-objcopy -O binary own-rom.o own-rom.bin

printf abcdefgh > typed.txt
rounds="rounds.elf --chip cc2640r2 --rom own-rom.bin@0x10010000"
$cc26sim run $rounds --for 110ms --record rounds.recording < typed.txt
$cc26sim run standby.elf --board cc2650-launchpad --for 600ms --record standby.recording < /dev/null
$cc26sim net radio.elf radio.elf standby.elf --for 800ms --record network.recording < /dev/null

snapshot() {
    name=$1 server=$2 time=$3
    shift 3
    gdb-multiarch -nx -batch -ex "target remote | $cc26sim $server" -ex "monitor history goto $time" \
        -ex "maintenance flush register-cache" "$@" -ex "monitor snapshot save $name.snapshot"
}

# In the ROM's wait for the third of a row of bank words to be programmed.
snapshot flash-write "serve --stdio --replay rounds.recording" 50ms \
    -ex "break *0x10001694" -ex "ignore 1 2" -ex continue -ex delete -ex "stepi 40"
snapshot standby "serve --stdio --replay standby.recording" 400ms
# With a frame in the air.
snapshot network "net --stdio radio-1 --replay network.recording" 494.8ms
rm ./*.elf own-rom.o own-rom.bin typed.txt
