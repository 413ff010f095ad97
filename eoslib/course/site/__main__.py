from ...cli.course import site

if __name__ == "__main__":
    site()
