// A growing array, like std::vector, except that growth can fail.
#pragma once

#include "kernel/lib/owned.h"
#include "kernel/lib/span.h"

template <class T>
class Vector {
public:
    constexpr Vector() = default;
    Vector(Vector&& other) noexcept { swap(other); }
    Vector& operator=(Vector&& other) noexcept {
        swap(other);
        return *this;
    }
    ~Vector() {
        clear();
        operator delete(items_);
    }

    usize size() const { return size_; }
    bool empty() const { return size_ == 0; }
    Span<T> span() { return {items_, size_}; }
    Span<const T> span() const { return {items_, size_}; }
    T* begin() { return items_; }
    T* end() { return items_ + size_; }
    const T* begin() const { return items_; }
    const T* end() const { return items_ + size_; }
    T& operator[](usize index) { return span()[index]; }
    const T& operator[](usize index) const { return span()[index]; }
    T& back() { return span()[size_ - 1]; }

    Result<void> reserve(usize capacity) {
        if (capacity <= capacity_)
            return {};
        if (capacity > ~usize{0} / 2 / item_size)
            return out_of_memory;
        T* larger = static_cast<T*>(try_allocate(capacity * item_size));
        if (larger == nullptr)
            return out_of_memory;
        for (usize i = 0; i < size_; i++) {
            new (larger + i) T(moved(items_[i]));
            items_[i].~T();
        }
        operator delete(replace(items_, larger));
        capacity_ = capacity;
        return {};
    }
    // New items are default-initialised: numbers and bytes are NOT cleared.
    Result<void> resize(usize size) {
        TRY(reserve(size));
        while (size_ > size)
            pop_back();
        for (usize i = size_; i < size; i++)
            new (items_ + i) T;
        size_ = size;
        return {};
    }
    Result<void> push_back(T item) {
        if (size_ == capacity_)
            TRY(reserve(max<usize>(8, capacity_ * 2)));
        new (items_ + size_++) T(moved(item));
        return {};
    }
    void pop_back() {
        back().~T();
        size_--;
    }
    void clear() {
        for (T& item : *this)
            item.~T();
        size_ = 0;
    }

private:
    static constexpr usize item_size = sizeof(T[1]);

    void swap(Vector& other) {
        other.items_ = replace(items_, other.items_);
        other.size_ = replace(size_, other.size_);
        other.capacity_ = replace(capacity_, other.capacity_);
    }

    T* items_ = nullptr;
    usize size_ = 0;
    usize capacity_ = 0;
};
