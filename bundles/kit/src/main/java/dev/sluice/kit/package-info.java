/** What several bundles need and none promises. bnd copies each package into those that use it. */
@NullMarked
package dev.sluice.kit;

import org.jspecify.annotations.NullMarked;
