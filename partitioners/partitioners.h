#pragma once

#include <memory>

#include "rtree/partitioner.h"

// Each of these is in the file of its name.

namespace varve::partitioners {

std::shared_ptr<const rtree::Partitioner> make_size();
std::shared_ptr<const rtree::Partitioner> make_str();
std::shared_ptr<const rtree::Partitioner> make_rstar_grove();

}  // namespace varve::partitioners
