/* Uses each form of new, and the standard library. Comments are as in calls.c. */
#include <cstdio>
#include <map>
#include <memory>
#include <new>
#include <string>
#include <vector>

template <int size> struct Bytes {
    char bytes[size];
};
struct alignas(64) Wide {
    char bytes[2048];
};
static void *volatile kept;
static int handled;

namespace forest {
struct Tree {
    __attribute__((noinline)) void grow(int count);
};

void Tree::grow(int count) {
    kept = new Bytes<2001>;                     /* 2001 forest::Tree::grow */
    kept = new char[2002];                      /* 2002 forest::Tree::grow */
    kept = new (std::nothrow) Bytes<2003>;      /* 2003 forest::Tree::grow */
    kept = new (std::nothrow) char[2004];       /* 2004 forest::Tree::grow */
    kept = new Wide;                            /* 2048 forest::Tree::grow */
    delete static_cast<Wide *>(kept);
    kept = new (std::nothrow) Wide[3];          /* 6144 forest::Tree::grow */
    delete[] static_cast<Wide *>(kept);
    std::vector<char> list(2005);               /* 2005 forest::Tree::grow */
    std::string text(2005, 'x');                /* 2006 forest::Tree::grow */
    auto one = std::make_unique<Bytes<2007>>(); /* 2007 forest::Tree::grow */
    std::map<int, Bytes<2044>> map;
    kept = &map[count];                         /* 2080 forest::Tree::grow */
    kept = list.data();
    kept = text.data();
    kept = one.get();
}
} // namespace forest

int main(int argc, char **) {
    forest::Tree().grow(argc);
    volatile size_t too_much = size_t(-1) / 4;
    std::set_new_handler([] {
        if (++handled == 3)
            std::set_new_handler(nullptr);
    });
    try {
        kept = new char[too_much];
    } catch (const std::bad_alloc &) {
        std::printf("bad_alloc after %d\n", handled);
    }
}
