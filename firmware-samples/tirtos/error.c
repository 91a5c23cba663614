/* The errors that the kernel raises, their text, and what is done about them. */
#include "kernel.h"

#define POLICY_UNWIND 1

/* An error's id has the offset of its text in its upper half. No text may be at 0, which means no error. */
#define MESSAGES(MESSAGE) \
    MESSAGE(none, "") \
    MESSAGE(generic, "%s") \
    MESSAGE(assertion, "an assertion failed%s%s") \
    MESSAGE(memory, "out of memory: the heap at 0x%x has no room for %u bytes") \
    MESSAGE(hwiDefined, "exception %d has a Hwi already") \
    MESSAGE(hwiLimit, "there are too many Hwis")
#define FIELD(name, text) char name[sizeof text];
#define TEXT(name, text) text,
#define ERROR_ID(name) (offsetof(struct Messages, name) << 16)

const struct Messages { MESSAGES(FIELD) } xdc_runtime_Text_charTab__A = { MESSAGES(TEXT) };
const void *const xdc_runtime_Text_charTab__C = &xdc_runtime_Text_charTab__A;
const int16_t xdc_runtime_Text_charCnt__C = sizeof(struct Messages);
const Bool xdc_runtime_Text_isLoaded__C = true;
const char *const xdc_runtime_Text_nameEmpty__C = "(empty name)";
const char *const xdc_runtime_Text_nameStatic__C = "(static object)";
const char *const xdc_runtime_Text_nameUnknown__C = "(unnamed)";

const uint32_t Error_E_generic = ERROR_ID(generic);
const uint32_t xdc_runtime_Assert_E_assertFailed__C = ERROR_ID(assertion);
const uint32_t xdc_runtime_Error_E_memory__C = ERROR_ID(memory);
const uint32_t ti_sysbios_heaps_HeapMem_E_memory__C = ERROR_ID(memory);
const uint32_t ti_sysbios_family_arm_m3_Hwi_E_alreadyDefined__C = ERROR_ID(hwiDefined);
const uint32_t ti_sysbios_family_arm_m3_Hwi_E_hwiLimitExceeded__C = ERROR_ID(hwiLimit);

struct { uint16_t depth; } xdc_runtime_Error_Module__state__V;
Error_Policy *const xdc_runtime_Error_policyFxn__C = Error_policyDefault;
const uint8_t xdc_runtime_Error_policy__C = POLICY_UNWIND;
void (*const xdc_runtime_Error_raiseHook__C)(Error_Block *eb) = Error_print;
const uint16_t xdc_runtime_Error_maxDepth__C = 2;

/* The program's own module, with no logging or assertions. */
const uint16_t xdc_runtime_Main_Module__id__C = ID_MAIN;
const uint32_t xdc_runtime_Main_Module__diagsEnabled__C = 0;
const uint32_t xdc_runtime_Main_Module__diagsIncluded__C = 0;
const uint16_t *const xdc_runtime_Main_Module__diagsMask__C = NULL;

void Error_print(Error_Block *eb)
{
    if (eb->msg != NULL)
        System_printf(eb->msg, eb->arg[0], eb->arg[1]);
    else
        System_printf("error 0x%x", eb->id);
    System_printf("\n");
}

UNLESS_IN_ROM void Error_policyDefault(Error_Block *eb, uint16_t mod, const char *file, int line, uint32_t id,
                                       IArg arg1, IArg arg2)
{
    Error_Block error = { .arg = { arg1, arg2 }, .id = id, .site = { mod, file, line } };
    error.msg = Text_ropeText(id >> 16);
    Error_print(&error);
    if (eb == NULL)
        System_abort("an error was raised with no Error_Block\n");
    *eb = error;
}
