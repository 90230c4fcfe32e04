/** JSON on Jackson. */
@NullMarked
package dev.sluice.codec.json.internal;

import org.jspecify.annotations.NullMarked;
