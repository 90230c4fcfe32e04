/** JUnit 5 suites that state what Sluice expects of each kind of plug-in. Extend one in a test. */
@Export
@Version("1.1.0")
@NullMarked
package dev.sluice.testkit;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
