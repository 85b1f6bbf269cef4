/* Lets gappy-system 0.1.0a3, written for GAP 4.11, compile against the C API of GAP 4.12. */
#include <gap/libgap-api.h>
#include <gap/io.h>

/* GAP now has a function of this name; gappy's own must not clash with it. */
#define GAP_MakeStringWithLen gappy_MakeStringWithLen

/* The caller now supplies the state of an output stream. */
static TypOutputFile gappy_out;
#define OpenOutputStream(s) OpenOutputStream(&gappy_out, s)
#define CloseOutput() CloseOutput(&gappy_out)
