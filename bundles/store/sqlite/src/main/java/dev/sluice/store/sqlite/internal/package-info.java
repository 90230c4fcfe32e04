/** The embedded store. */
@NullMarked
package dev.sluice.store.sqlite.internal;

import org.jspecify.annotations.NullMarked;
