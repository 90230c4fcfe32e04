/** CBOR on Jackson. */
@NullMarked
package dev.sluice.codec.cbor.internal;

import org.jspecify.annotations.NullMarked;
