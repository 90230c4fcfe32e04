/** Felix, with only the bundles that a command needs. */
@NullMarked
package dev.sluice.runtime.platform;

import org.jspecify.annotations.NullMarked;
