/* The root of driverlib's API tables. The three families number them alike, so one ROM serves them all. */
#include "rom.h"

extern Entry AON_EVENT_TABLE[], AON_RTC_TABLE[], AON_WUC_TABLE[], AUX_TDC_TABLE[], AUX_WUC_TABLE[], DDI_TABLE[],
    FLASH_TABLE[], I2C_TABLE[], INTERRUPT_TABLE[], IOC_TABLE[], PRCM_TABLE[], SMPH_TABLE[], SSI_TABLE[], TIMER_TABLE[],
    TRNG_TABLE[], UART_TABLE[], UDMA_TABLE[], VIMS_TABLE[], CRYPTO_TABLE[], OSC_TABLE[], SYS_CTRL_TABLE[],
    AON_BATMON_TABLE[], SETUP_ROM_TABLE[];

/* No current header exposes anything in these four tables. */
ABSENT(AONIOCDriveStrengthSet)
ABSENT(AONIOCDriveStrengthGet)
static Entry AON_IOC_TABLE[] = {AONIOCDriveStrengthSet, AONIOCDriveStrengthGet};

ABSENT(AUXCTRLImageLoad)
static Entry AUX_CTRL_TABLE[] = {AUXCTRLImageLoad};

ABSENT(AUXTimerConfigure)
ABSENT(AUXTimerStart)
ABSENT(AUXTimerStop)
ABSENT(AUXTimerPrescaleSet)
ABSENT(AUXTimerPrescaleGet)
static Entry AUX_TIMERS_TABLE[] = {AUXTimerConfigure, AUXTimerStart, AUXTimerStop, AUXTimerPrescaleSet,
                                   AUXTimerPrescaleGet};

ABSENT(SPISDataPut)
ABSENT(SPISTxGetValue)
ABSENT(SPISDataGet)
ABSENT(SPISRxGetValue)
ABSENT(SPISIntStatus)
static Entry SPIS_TABLE[] = {SPISDataPut, SPISTxGetValue, SPISDataGet, SPISRxGetValue, SPISIntStatus};

ABSENT(UnpublishedTable25Entry)
static Entry UNPUBLISHED_TABLE[] = {UnpublishedTable25Entry};

/* Word 0 is the revision, which the emulator fills in for the family. */
__attribute__((section(".api_root"))) Entry API_ROOT[] = {
    [1] = AON_EVENT_TABLE,
    [2] = AON_IOC_TABLE,
    [3] = AON_RTC_TABLE,
    [4] = AON_WUC_TABLE,
    [5] = AUX_CTRL_TABLE,
    [6] = AUX_TDC_TABLE,
    [7] = AUX_TIMERS_TABLE,
    [8] = AUX_WUC_TABLE,
    [9] = DDI_TABLE,
    [10] = FLASH_TABLE,
    [11] = I2C_TABLE,
    [12] = INTERRUPT_TABLE,
    [13] = IOC_TABLE,
    [14] = PRCM_TABLE,
    [15] = SMPH_TABLE,
    [16] = SPIS_TABLE,
    [17] = SSI_TABLE,
    [18] = TIMER_TABLE,
    [19] = TRNG_TABLE,
    [20] = UART_TABLE,
    [21] = UDMA_TABLE,
    [22] = VIMS_TABLE,
    /* Only the CC2640R2 has these. */
    [23] = CRYPTO_TABLE,
    [24] = OSC_TABLE,
    [25] = UNPUBLISHED_TABLE,
    [26] = SYS_CTRL_TABLE,
    [27] = AON_BATMON_TABLE,
    [28] = SETUP_ROM_TABLE,
};
