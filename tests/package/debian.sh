# shellcheck shell=sh
# Where this machine gets its Debian packages.

release() {
    sed -n 's/^VERSION_CODENAME=//p' /etc/os-release
}

# shellcheck disable=SC2016 # apt's variable, not the shell's
mirror() {
    apt-get indextargets --format '$(REPO_URI)' "Codename: $(release)" | head -n 1 | grep . ||
        { echo 'apt knows no mirror: run apt-get update' >&2 && false; }
}
