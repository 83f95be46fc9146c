/* The clock, the progress bar and Ctrl-C. */
#include "demos/cli/command.h"

#include <signal.h>
#include <stdio.h>
#include <time.h>
#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <unistd.h>
#endif

enum { BAR_WIDTH = 30 };

/* Between draws, and before the first, so that quick work shows no bar. */
static const double DRAW_SECONDS = 0.1;

static volatile sig_atomic_t interrupt_signal;

double seconds_now(void)
{
#ifdef _WIN32
    LARGE_INTEGER ticks, rate;
    QueryPerformanceCounter(&ticks);
    QueryPerformanceFrequency(&rate);
    return (double)ticks.QuadPart / (double)rate.QuadPart;
#else
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#endif
}

bool progress_update(void *bar, float fraction)
{
    progress_bar *self = bar;
    const double now = seconds_now();
    if (now >= self->next_draw) {
        if (self->next_draw > 0 && isatty(fileno(stderr))) {
            char cells[BAR_WIDTH + 1] = "";
            for (int i = 0; i < BAR_WIDTH; i++)
                cells[i] = (float)i < fraction * BAR_WIDTH ? '#' : '.';
            (void)fprintf(stderr, "\r%-10s [%s] %3.0f%%", self->label, cells,
                          100 * (double)fraction);
            self->drawn = true;
        }
        self->next_draw = now + DRAW_SECONDS;
    }
    if (interrupt_signal) cairn_set_last_error(CAIRN_ERROR_CANCELLED, "interrupted");
    return !interrupt_signal;
}

void progress_clear(progress_bar *bar)
{
    if (bar->drawn) (void)fprintf(stderr, "\r%*s\r", BAR_WIDTH + 20, "");
    bar->drawn = false;
}

static void note_interrupt(int number)
{
    interrupt_signal = number;
}

void defer_interrupts(void)
{
    if (signal(SIGINT, note_interrupt) == SIG_IGN) (void)signal(SIGINT, SIG_IGN);
    (void)signal(SIGTERM, note_interrupt);
}

void resume_interrupts(void)
{
    if (!interrupt_signal) return;
    (void)signal(interrupt_signal, SIG_DFL);
    (void)raise(interrupt_signal);
}

cairn_load_def load_with_progress(progress_bar *bar, int threads)
{
    cairn_load_def def = cairn_load_defaults();
    def.progress = progress_update;
    def.context = bar;
    def.threads.count = threads;
    return def;
}
