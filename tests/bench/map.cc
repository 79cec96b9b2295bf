/* A C++ program for the benchmark to record: a map of strings that fills and empties. */
#include <map>
#include <string>

int main() {
    std::map<int, std::string> map;
    for (long i = 0; i < 2000000; i++) {
        map[i * 7919 % 100003] = std::string(20 + i % 200, 'x');
        if (i % 3 == 0)
            map.erase(i * 31 % 100003);
    }
    return map.empty();
}
