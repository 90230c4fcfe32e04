/** Spaces on Redis. The script {@code space.lua} beside these classes does each operation. */
@NullMarked
package dev.sluice.store.redis.internal;

import org.jspecify.annotations.NullMarked;
