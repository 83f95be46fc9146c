/* Cairn, a 3D rigid-body physics engine: the whole of the core library's API. */
#ifndef CAIRN_CAIRN_H
#define CAIRN_CAIRN_H

#include <cairn/base.h>
#include <cairn/body.h>
#include <cairn/broadphase.h>
#include <cairn/character.h>
#include <cairn/debug_draw.h>
#include <cairn/events.h>
#include <cairn/joint.h>
#include <cairn/level.h>
#include <cairn/pair.h>
#include <cairn/query.h>
#include <cairn/sdf.h>
#include <cairn/sdf_query.h>
#include <cairn/shape.h>
#include <cairn/smooth.h>
#include <cairn/snapshot.h>
#include <cairn/world.h>

#endif
