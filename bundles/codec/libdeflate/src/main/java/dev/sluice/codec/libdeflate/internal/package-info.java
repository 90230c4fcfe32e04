/** Deflate by libdeflate, at about twice the speed of zlib. */
@NullMarked
package dev.sluice.codec.libdeflate.internal;

import org.jspecify.annotations.NullMarked;
