/* Fixed steps from an accumulator, after Fiedler's "Fix Your Timestep!". */
#include "demos/draw/pacer.h"

#include <GLFW/glfw3.h>
#include <math.h>

/* Seconds. A longer gap was a stall, such as a load, and is not made up. */
static const double LONGEST_FRAME = 0.25;
/* Seconds of each frame that may go on stepping. */
static const double STEPPING_BUDGET = 0.04;

void pacer_begin_frame(pacer *pace, float speed)
{
    const double now = glfwGetTime();
    pace->owed += fmin(now - pace->frame_start, LONGEST_FRAME) * (double)speed;
    pace->frame_start = now;
}

bool pacer_take_step(pacer *pace, float timestep)
{
    if (glfwGetTime() - pace->frame_start > STEPPING_BUDGET)
        pace->owed = fmod(pace->owed, (double)timestep);
    if (pace->owed < (double)timestep) return false;
    pace->owed -= (double)timestep;
    return true;
}

float pacer_blend(const pacer *pace, float timestep)
{
    return fminf((float)pace->owed / timestep, 1);
}
