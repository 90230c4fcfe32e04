/** Routes, split and join, budgets and plug-in leases. */
@NullMarked
package dev.sluice.engine.internal;

import org.jspecify.annotations.NullMarked;
