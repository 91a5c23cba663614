/* The oscillators' factory trims from FCFG1, each in the form that driverlib's getter returns it. */
#pragma once

#include "rom.h"

/* Moves a field of `word` to the place of another. */
#define MOVE(word, from, to) PUT(to, GET(word, from))

uint32_t SetupGetTrimForAdcShModeEn(uint32_t revision);
uint32_t SetupGetTrimForAdcShVbufEn(uint32_t revision);
uint32_t SetupGetTrimForAmpcompCtrl(uint32_t revision);
uint32_t SetupGetTrimForAmpcompTh1(void);
uint32_t SetupGetTrimForAmpcompTh2(void);
uint32_t SetupGetTrimForAnabypassValue1(uint32_t mode_conf);
uint32_t SetupGetTrimForDblrLoopFilterResetVoltage(uint32_t revision);
uint32_t SetupGetTrimForRadcExtCfg(uint32_t revision);
uint32_t SetupGetTrimForRcOscLfIBiasTrim(uint32_t revision);
uint32_t SetupGetTrimForRcOscLfRtuneCtuneTrim(void);
uint32_t SetupGetTrimForXoscHfCtl(uint32_t revision);
uint32_t SetupGetTrimForXoscHfFastStart(void);
uint32_t SetupGetTrimForXoscHfIbiastherm(void);
uint32_t SetupGetTrimForXoscLfRegulatorAndCmirrwrRatio(uint32_t revision);
