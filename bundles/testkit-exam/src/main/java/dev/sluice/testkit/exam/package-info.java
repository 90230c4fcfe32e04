/** Sets Pax Exam up with Sluice. It finds the bundles on the class path, and downloads nothing. */
@Export
@Version("1.0.0")
@NullMarked
package dev.sluice.testkit.exam;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
