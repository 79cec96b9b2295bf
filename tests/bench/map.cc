/* A C++ program for the benchmark to record. It fills a map of strings. Given an argument, it
 * changes the map at random, and then spends most of its own time on cache misses. */
#include <map>
#include <string>

int main(int argc, char **) {
    bool at_random = argc > 1;
    std::map<long, std::string> map;
    for (long i = 0; i < 1000000; i++) {
        map[at_random ? i * 7919 % 100003 : i] = std::string(20 + i % 200, 'x');
        if (at_random && i % 3 == 0)
            map.erase(i * 31 % 100003);
    }
    return map.empty();
}
