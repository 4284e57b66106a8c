#pragma once

// The whole store API. The file readers and writers are in <varve/datasets.h>.

#include "varve/box.h"
#include "varve/database.h"
#include "varve/error.h"
#include "varve/feature.h"
#include "varve/geometry.h"
#include "varve/id.h"
#include "varve/options.h"
#include "varve/query.h"
#include "varve/snapshot.h"
#include "varve/stats.h"
#include "varve/write_batch.h"
