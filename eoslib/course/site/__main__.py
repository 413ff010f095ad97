"""The older way to run `eoslib site FOLDER`."""

if __name__ == "__main__":
    from ...cli.course import site

    site()
