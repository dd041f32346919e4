#include "output/sink.h"

#include "base/error.h"

enum { DRAIN_BYTES = 1 << 16 };

static void pass_on(dyh_sink *sink)
{
    if (sink->text.length > 0 && !sink->text.failed) {
        if (!sink->measuring) {
            (void)fwrite(sink->text.data, 1, sink->text.length, sink->stream);
        }
        sink->passed_on += sink->text.length;
        sink->text.length = 0;
        sink->text.data[0] = '\0';
    }
}

void dyh_sink_drain(dyh_sink *sink)
{
    if ((sink->stream != NULL || sink->measuring) && sink->text.length >= DRAIN_BYTES) {
        pass_on(sink);
    }
}

dyhel_status dyh_sink_finish(dyh_sink *sink, dyhel_error *error)
{
    pass_on(sink);
    const bool failed = sink->text.failed;
    dyh_buffer_clear(&sink->text);
    return failed ? DYH_NO_MEMORY(error) : DYHEL_OK;
}
