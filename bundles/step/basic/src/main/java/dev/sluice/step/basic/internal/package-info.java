/** Steps on lines and bytes. */
@NullMarked
package dev.sluice.step.basic.internal;

import org.jspecify.annotations.NullMarked;
