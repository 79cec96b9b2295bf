/* Keeps an image as small pages in books. Each is copied when one of its owners changes it. */
#include "hpb-image.h"

#include <string.h>

#define PAGE 256
#define PAGES 256
#define BOOK ((int64_t)PAGE * PAGES)

typedef struct {
    gint owners;
    uint8_t bytes[PAGE]; /* zero where unwritten */
    uint8_t written[PAGE / 8];
    uint32_t halved; /* a bit for each 8 bytes in whose middle a store began or ended */
} Page;

typedef struct {
    gint owners;
    uint16_t mapped; /* a bit for each of the system's pages */
    Page *pages[PAGES];
} Book;

G_STATIC_ASSERT(BOOK / HPB_LAB_PAGE == 16);

struct HpbImage {
    GPtrArray *books; /* NULL where nothing is written */
    size_t n_pages;
};

static void book_release(gpointer data) {
    Book *book = data;
    if (!book || !g_atomic_int_dec_and_test(&book->owners))
        return;
    for (int i = 0; i < PAGES; i++)
        if (book->pages[i] && g_atomic_int_dec_and_test(&book->pages[i]->owners))
            g_free(book->pages[i]);
    g_free(book);
}

HpbImage *hpb_image_new(void) {
    return g_memdup2(&(HpbImage){g_ptr_array_new_with_free_func(book_release)}, sizeof(HpbImage));
}

HpbImage *hpb_image_copy(const HpbImage *image) {
    HpbImage *copy = hpb_image_new();
    copy->n_pages = image->n_pages;
    for (guint i = 0; i < image->books->len; i++) {
        Book *book = image->books->pdata[i];
        if (book)
            g_atomic_int_inc(&book->owners);
        g_ptr_array_add(copy->books, book);
    }
    return copy;
}

void hpb_image_free(HpbImage *image) {
    g_ptr_array_unref(image->books);
    g_free(image);
}

size_t hpb_image_bytes(const HpbImage *image) {
    return image->books->len * sizeof(Book *) + image->n_pages * (sizeof(Page) + sizeof(Page *));
}

static const Book *book_at(const HpbImage *image, int64_t address) {
    return address >= 0 && address / BOOK < image->books->len ? image->books->pdata[address / BOOK]
                                                              : NULL;
}

static const Page *page_at(const HpbImage *image, int64_t address) {
    const Book *book = book_at(image, address);
    return book ? book->pages[address / PAGE % PAGES] : NULL;
}

static Book *own_book(HpbImage *image, int64_t address) {
    if (address / BOOK >= image->books->len)
        g_ptr_array_set_size(image->books, (int)(address / BOOK) + 1);
    Book *shared = image->books->pdata[address / BOOK];
    if (shared && g_atomic_int_get(&shared->owners) == 1)
        return shared;
    Book *book = image->books->pdata[address / BOOK] = g_new0(Book, 1);
    book->owners = 1;
    book->mapped = shared ? shared->mapped : 0;
    for (int i = 0; shared && i < PAGES; i++)
        if ((book->pages[i] = shared->pages[i]))
            g_atomic_int_inc(&book->pages[i]->owners);
    book_release(shared);
    return book;
}

static Page *own_page(HpbImage *image, int64_t address) {
    Page **place = &own_book(image, address)->pages[address / PAGE % PAGES], *shared = *place;
    if (shared && g_atomic_int_get(&shared->owners) == 1)
        return shared;
    Page *page = *place = g_new0(Page, 1);
    page->owners = 1;
    image->n_pages += !shared;
    if (shared) {
        memcpy(page->bytes, shared->bytes, sizeof page->bytes);
        memcpy(page->written, shared->written, sizeof page->written);
        page->halved = shared->halved;
        if (g_atomic_int_dec_and_test(&shared->owners))
            g_free(shared);
    }
    return page;
}

static bool is_written(const Page *page, int64_t address) {
    return page && page->written[address % PAGE / 8] >> address % 8 & 1;
}

static uint32_t half_bit(int64_t address) { return 1U << address % PAGE / 8; }

static void write_bytes(HpbImage *image, int64_t address, const uint8_t *bytes, int64_t size) {
    Page *page = NULL;
    for (int64_t at = MAX(address, 0); at < address + size; at++) {
        if (!page || at % PAGE == 0)
            page = own_page(image, at);
        page->bytes[at % PAGE] = bytes[at - address];
        page->written[at % PAGE / 8] |= 1 << at % 8;
        if ((at % 8 == 4 && at == address) || (at % 8 == 3 && at + 1 == address + size))
            page->halved |= half_bit(at);
        else if (at % 8 == 4)
            page->halved &= ~half_bit(at);
    }
}

bool hpb_image_is_halved(const HpbImage *image, int64_t address) {
    const Page *page = page_at(image, address);
    return page && (page->halved & half_bit(address) ||
                    is_written(page, address + 3) != is_written(page, address + 4));
}

int64_t hpb_image_skip(const HpbImage *image, int64_t address, int64_t end) {
    for (address = MAX(address, 0); address < end && address / BOOK < image->books->len;) {
        const Page *page = page_at(image, address);
        if (is_written(page, address))
            return address;
        int64_t stride = !book_at(image, address)             ? BOOK
                         : !page                              ? PAGE
                         : !page->written[address % PAGE / 8] ? 8
                                                              : 1;
        address += stride - address % stride;
    }
    return end;
}

void hpb_image_forget(HpbImage *image, int64_t address, int64_t size) {
    int64_t end = address + size;
    while ((address = hpb_image_skip(image, address, end)) < end) {
        Page *page = own_page(image, address);
        do {
            page->bytes[address % PAGE] = 0;
            page->written[address % PAGE / 8] &= ~(1 << address % 8);
        } while (++address < end && address % PAGE);
    }
}

/* What is copied within the heap is nearly always a payload, of which we know nothing. */
static void copy_bytes(HpbImage *image, int64_t to, int64_t from, int64_t size) {
    g_autoptr(HpbImage) before =
        hpb_image_skip(image, from, from + size) < from + size ? hpb_image_copy(image) : NULL;
    hpb_image_forget(image, to, size);
    for (int64_t at = from; before && (at = hpb_image_skip(before, at, from + size)) < from + size;
         at++)
        write_bytes(image, to + at - from, &page_at(before, at)->bytes[at % PAGE], 1);
}

static uint16_t page_bit(int64_t address) { return 1U << address % BOOK / HPB_LAB_PAGE; }

static void map_pages(HpbImage *image, const HpbStore *store) {
    for (int64_t at = store->address; at < store->address + store->size; at += HPB_LAB_PAGE) {
        Book *book = own_book(image, at);
        book->mapped = store->kind == HPB_STORE_GROW ? book->mapped | page_bit(at)
                                                     : book->mapped & ~page_bit(at);
    }
}

bool hpb_image_is_mapped(const HpbImage *image, int64_t address) {
    const Book *book = book_at(image, address);
    return book && book->mapped & page_bit(address);
}

int64_t hpb_image_mapping_end(const HpbImage *image, int64_t address, int64_t end) {
    bool mapped = hpb_image_is_mapped(image, address);
    while (address < end && hpb_image_is_mapped(image, address) == mapped) {
        const Book *book = book_at(image, address);
        int64_t stride = !book || !book->mapped || book->mapped == UINT16_MAX ? BOOK : HPB_LAB_PAGE;
        address += stride - address % stride;
    }
    return MIN(address, end);
}

void hpb_image_store(HpbImage *image, const HpbTranscript *transcript, guint index) {
    const HpbStore *store = &g_array_index(transcript->stores, HpbStore, index);
    uint64_t little = GUINT64_TO_LE(store->value);
    if (transcript->traits.supply == HPB_SUPPLY_MAP &&
        (store->kind == HPB_STORE_GROW || store->kind == HPB_STORE_UNMAP))
        map_pages(image, store);
    if (store->kind == HPB_STORE_WORD)
        write_bytes(image, store->address, (const uint8_t *)&little, store->size);
    else if (store->kind == HPB_STORE_BYTES && store->size <= HPB_MOST_BYTES_KEPT)
        write_bytes(image, store->address, transcript->data->data + store->value, store->size);
    else if (store->kind == HPB_STORE_COPY)
        copy_bytes(image, store->address, (int64_t)store->value, store->size);
    else if (store->kind != HPB_STORE_GLOBAL && store->kind != HPB_STORE_GROW)
        hpb_image_forget(image, store->address, store->size);
}

bool hpb_image_read(const HpbImage *image, int64_t address, int width, uint64_t *value) {
    const Page *page = NULL;
    bool any = false;
    *value = 0;
    for (int64_t at = MAX(address, 0); at < address + width; at++) {
        if (!page || at % PAGE == 0)
            page = page_at(image, at);
        any |= is_written(page, at);
        *value |= (uint64_t)(page ? page->bytes[at % PAGE] : 0) << 8 * (at - address);
    }
    return any;
}
