/** Struct layouts, and the reading and writing of unpacked Cap'n Proto messages by them. */
@NullMarked
package dev.sluice.codec.capnp.internal;

import org.jspecify.annotations.NullMarked;
