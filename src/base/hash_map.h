#pragma once

#include <boost/unordered/unordered_flat_map.hpp>
#include <boost/unordered/unordered_flat_set.hpp>
#include <functional>

namespace oddslog {

// Open addressing: an insertion may move the elements, so keep no pointer into one.
template <typename Key, typename Value, typename Hash = boost::hash<Key>,
          typename Equal = std::equal_to<Key>>
using HashMap = boost::unordered_flat_map<Key, Value, Hash, Equal>;

template <typename Key, typename Hash = boost::hash<Key>, typename Equal = std::equal_to<Key>>
using HashSet = boost::unordered_flat_set<Key, Hash, Equal>;

}  // namespace oddslog
