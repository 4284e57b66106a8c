#pragma once

// The whole store API. Files are read by <varve/datasets.h> and written by <varve/export.h>.

#include "varve/box.h"
#include "varve/database.h"
#include "varve/error.h"
#include "varve/feature.h"
#include "varve/geometry.h"
#include "varve/id.h"
#include "varve/join.h"
#include "varve/options.h"
#include "varve/properties.h"
#include "varve/query.h"
#include "varve/repair.h"
#include "varve/snapshot.h"
#include "varve/stats.h"
#include "varve/write_batch.h"
